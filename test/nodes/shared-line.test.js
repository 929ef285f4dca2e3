const assert = require('node:assert/strict');
const { once } = require('node:events');
const { createServer } = require('node:net');
const helper = require('node-red-node-test-helper');
const { mbapServer, rtuServer, SimulatedLine } = require('#src/index');
const { Flow } = require('../support/flow');
const { eventually } = require('../support/wait');

const stops = [];

/** A gateway that takes one client, with a relay at this unit. Gives its host and port. */
async function gateway(protocol, unit, { isOnlyOne = true, takes = () => true } = {}) {
  const line = new SimulatedLine();
  line.add('rs80', unit);
  const sockets = new Set();
  const server = createServer({ noDelay: true }, (socket) => {
    socket.on('error', () => socket.destroy());
    if (isOnlyOne) for (const other of sockets) other.destroy();
    sockets.add(socket);
    const take = protocol(line)((bytes) => socket.write(bytes));
    socket.on('data', (bytes) => (takes(bytes) ? take(bytes) : socket.destroy()));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  stops.push(() => [...sockets].map((socket) => socket.destroy()) && server.close());
  return { host: '127.0.0.1', port: server.address().port, baudRate: 115200 };
}

async function stopAll() {
  await Flow.stop();
  for (const stop of stops.splice(0)) stop();
}

describe('two buses on one line', () => {
  afterEach(stopAll);
  const warningsOf = (flow) => flow.logged('warn').filter((text) => text.startsWith('Two buses'));
  const lineOf = async () => ({
    type: 'substation-bus',
    transport: 'tcp',
    ...(await gateway(mbapServer, 1, { isOnlyOne: false })),
  });

  it('get one warning with the remedy, under whatever name, and other lines get none', async () => {
    const [line, other] = [await lineOf(), await lineOf()];
    const buses = [
      { ...line, id: 'a', name: 'A' },
      { ...other, id: 'b', name: 'B' },
      { ...line, id: 'c', name: 'C', host: 'localhost' },
      { ...other, id: 'unused' },
    ];
    const flow = await Flow.start([
      ...buses,
      ...[...'abc'].map((bus) => ({ id: `on-${bus}`, type: 'rs80', bus })),
    ]);
    await flow.message('on-b', 1);
    await eventually(() => warningsOf(flow).length > 0);
    assert.equal(warningsOf(flow).length, 1);
    assert.match(warningsOf(flow)[0], /\("A", "C"\).*one bus for all its nodes.*delete the other/);
  });

  it('have the remedy in their nodes’ errors, until one of them is gone', async () => {
    const line = { ...(await lineOf()), timeout: 50 };
    const nodesOf = (bus) => [
      { ...line, id: bus },
      { id: `on-${bus}`, type: 'rs80', bus, unit: 9, interval: 0 },
    ];
    const flow = await Flow.start([...nodesOf('a'), ...nodesOf('b')]);
    const errorOf = async (id) => (await flow.ask(id, {}, 1)).error.message;
    for (const id of ['on-a', 'on-b']) assert.match(await errorOf(id), /one bus for all its nodes/);
    await flow.deploy(nodesOf('a'), 'nodes');
    assert.doesNotMatch(await errorOf('on-a'), /Two buses/);
  });

  it('are not told to change their topics, unless two units have the same', async () => {
    const line = await lineOf();
    const flow = await Flow.start([
      { ...line, id: 'a' },
      { ...line, id: 'b', host: 'localhost' },
      ...[...'ab'].map((bus) => ({ id: `on-${bus}`, type: 'rs80', bus })),
      ...[...'ab'].map((bus, index) => ({
        id: `other-${bus}`,
        type: 'rs80',
        bus,
        unit: 2 + index,
        topic: 'bay',
        interval: 0,
      })),
    ]);
    await eventually(() => warningsOf(flow).length > 0);
    await flow.message('on-b', 1);
    assert.deepEqual(
      flow.logged('warn').flatMap((text) => /Its topic (\S+)/.exec(text)?.[1] ?? []),
      ['bay'],
    );
  });

  it('are traced to the subflow whose instances each have one', async () => {
    const flow = await Flow.start([
      { id: 'bay', type: 'subflow', name: 'Bay', in: [], out: [], z: undefined, x: undefined, y: undefined },
      { ...(await lineOf()), id: 'bus', z: 'bay' },
      { id: 'relay', type: 'rs80', bus: 'bus', z: 'bay' },
      ...[1, 2, 3].map((number) => ({ id: `bay${number}`, type: 'subflow:bay' })),
    ]);
    await eventually(() => warningsOf(flow).length > 0);
    assert.equal(warningsOf(flow).length, 1);
    assert.match(warningsOf(flow)[0], /inside a subflow.*“On all flows”/);
  });
});

describe('a subflow whose instances each have a line', () => {
  afterEach(stopAll);

  it('is told to take its device’s topic from a variable', async () => {
    const flow = await Flow.start([
      { id: 'bay', type: 'subflow', name: 'Bay', in: [], out: [], z: undefined, x: undefined, y: undefined },
      { id: 'bus', type: 'substation-bus', transport: 'simulator', z: 'bay' },
      { id: 'relay', type: 'rs80', bus: 'bus', z: 'bay' },
      ...[1, 2].map((number) => ({ id: `bay${number}`, type: 'subflow:bay' })),
    ]);
    await eventually(() => flow.logged('warn').length > 0);
    assert.match(flow.logged('warn')[0], /two instances of a subflow.*"topic" to a variable/);
  });
});

describe('a scan over a network', () => {
  beforeEach(() => Flow.start([]));
  afterEach(stopAll);

  async function post(path, body) {
    const response = await helper.request().post(`/substation/${path}`).send(body).responseType('blob');
    const lines = String(response.body).trim().split('\n').map(JSON.parse);
    return { units: lines.flatMap(({ progress }) => progress?.unit ?? []), ...lines.at(-1) };
  }
  const scan = (line, transport, to) => post('scan', { bus: { ...line, transport, timeout: 200 }, to });

  for (const [protocol, right, wrong] of [
    [rtuServer, 'rtu-tcp', 'tcp'],
    [mbapServer, 'tcp', 'rtu-tcp'],
  ]) {
    it(`soon says that the gateway needs ${right}, though no device is at unit 1`, async () => {
      const { error, units } = await scan(await gateway(protocol, 3), wrong);
      assert.match(error.message, new RegExp(`"transport" to ${right}, and scan again`));
      assert.ok(units.length <= 6);
    });
  }

  it('says so too where the gateway hangs up on the wrong frames', async () => {
    const line = await gateway(mbapServer, 3, { takes: (bytes) => bytes.length === 12 });
    assert.match((await scan(line, 'rtu-tcp')).error.message, /"transport" to tcp/);
  });

  it('tries each unit once with the right transport, and finds those after a silent stretch', async () => {
    const line = await gateway(rtuServer, 4);
    const { result, units } = await scan(line, 'rtu-tcp', 7);
    assert.deepEqual([result.map(({ unit }) => unit), units], [[4], [1, 2, 3, 4, 5, 6, 7]]);
    assert.deepEqual((await scan(line, 'rtu-tcp', 1)).result, []);
  });

  it('is read for a table’s values without its write-only rows', async () => {
    const bus = { ...(await gateway(rtuServer, 1)), transport: 'rtu-tcp' };
    const read = (rows) =>
      post('table/values', {
        bus,
        device: { table: `name,address,access\n${rows}`, addressing: 'wire', unit: 1 },
      });
    const { readings, alternatives } = (await read('start,1,W\na,2,R')).result;
    assert.deepEqual(
      readings.map(({ line }) => line),
      [3],
    );
    // Counted from 1, "a" would be the write-only register.
    assert.deepEqual(
      alternatives.map(({ addressing }) => addressing),
      ['wire'],
    );
    assert.match((await read('start,1,W')).error.message, /nothing to read/);
  });

  it('is not alone in this: reading a table’s values names the transport too', async () => {
    const bus = { ...(await gateway(rtuServer, 1)), transport: 'tcp', timeout: 200 };
    const { error } = await post('table/values', { bus, device: { table: 'name,address\na,1', unit: 1 } });
    assert.match(error.message, /"transport" to rtu-tcp/);
  });
});
