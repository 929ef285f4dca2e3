const assert = require('node:assert/strict');
const { cpSync, readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Flow } = require('../support/flow');
const { CONTENTS, LiteralRelay } = require('../support/literal-relay');
const { serveRelay } = require('../support/relay-server');
const { tempFolder } = require('../support/temp-folder');
const { eventually } = require('../support/wait');

const JOURNAL = { id: 'j', type: 'substation-journal', bus: 'bus', interval: 0 };
const ALARMS = { id: 'a', type: 'substation-alarms' };

/** A subflow of these nodes. Each gets its input, and gives its own first output. */
const subflow = (id, ...nodes) => [
  {
    ...{ id, type: 'subflow', in: [{ wires: nodes.map((node) => ({ id: node.id })) }] },
    out: nodes.map((node) => ({ wires: [{ id: node.id, port: 0 }] })),
  },
  ...nodes.map((node) => ({ ...node, z: id })),
];
const instance = (id, of, variables = {}) => ({
  id,
  type: `subflow:${of}`,
  env: Object.entries(variables).map(([name, value]) => ({ name, value, type: 'str' })),
});

describe('a node that is moved', () => {
  let relay, server, flow;
  afterEach(async () => {
    await Flow.stop();
    await server.close();
  });
  const folder = tempFolder();
  const stores = (...names) => join(folder.path, 'substation', ...names);

  // The files are those that release 0.1.0 wrote, after two faults and with one alarm.
  beforeEach(async () => {
    relay = new LiteralRelay('rs80');
    [1, 2].forEach(addFault);
    server = await serveRelay(relay);
    cpSync(join(__dirname, '../storage/released'), stores(), { recursive: true });
    for (const name of readdirSync(stores(JOURNAL.type))) {
      const path = stores(JOURNAL.type, name);
      writeFileSync(path, readFileSync(path, 'utf8').replace(/(127\.0\.0\.1):\d+/, `$1:${server.bus.port}`));
    }
  });

  let tag;
  const addFault = (next) => relay.faults.add(CONTENTS.rs80Fault((tag = next), 100 * next));
  const start = async (...nodes) =>
    (flow = await Flow.start([server.bus, ...nodes], { userDir: folder.path }));
  const deploy = (...nodes) => flow.deploy([server.bus, ...nodes], 'nodes');
  const alarmsOf = async (id) => (await flow.ask(id, { command: 'read' }, 1)).payload.map((row) => row.id);
  const ALARM = ['rs83c/2/unacknowledged/alarm'];

  /** Adds a fault, and gives all that the journal then delivers. */
  async function deliveries(id) {
    addFault(tag + 1);
    const before = flow.output(id, 1).length;
    flow.send(id);
    await flow.message(id, 1, ({ payload }) => payload.secondary.ia === tag);
    return flow
      .output(id, 1)
      .map(({ payload }) => payload.secondary.ia)
      .slice(before);
  }

  it('opens the released files of a node in a subflow', async () => {
    await start(...subflow('sf', { ...JOURNAL, id: 'inner-j' }), instance('Feeder 1', 'sf'));
    assert.deepEqual(await deliveries('Feeder 1'), [3]);
    await Flow.stop();
    await start(...subflow('sf', { ...ALARMS, id: 'inner-a' }), instance('Feeder 1', 'sf'));
    assert.ok((await alarmsOf('Feeder 1')).includes(ALARM[0]));
  });

  /** One after the other: each layout, and the node on the flow that then stands for it. */
  const moves = (node) => [
    [[node], node.id],
    [[...subflow('sf', node), instance('one', 'sf')], 'one'],
    [[...subflow('sf', node), ...subflow('outer', instance('one', 'sf')), instance('top', 'outer')], 'top'],
    [[...subflow('sf', node), instance('one', 'sf')], 'one'],
    [[node], node.id],
  ];

  it('keeps its position into a subflow, into another around that, and out again', async () => {
    await start();
    for (const [nodes, id] of moves(JOURNAL)) {
      await deploy(...nodes);
      assert.deepEqual(await deliveries(id), [tag], id);
    }
    assert.deepEqual(
      readdirSync(stores(JOURNAL.type)).filter((name) => /(^|\.)j\.json$/.test(name)),
      ['j.json'],
    );
  });

  it('keeps its alarm list likewise', async () => {
    await start();
    for (const [nodes, id] of moves(ALARMS)) {
      await deploy(...nodes);
      assert.ok((await alarmsOf(id)).includes(ALARM[0]), id);
    }
  });

  it('gives the position to the instance that reads the same device, also if moved while Node-RED was off', async () => {
    const node = { ...JOURNAL, journal: 'faults', unit: '${UNIT}' };
    await start(
      ...subflow('sf', node),
      instance('other', 'sf', { UNIT: '2' }),
      instance('same', 'sf', { UNIT: '1' }),
    );
    assert.deepEqual(await deliveries('other'), [1, 2, 3]);
    assert.deepEqual(await deliveries('same'), [3, 4]);
  });

  it('gives the list to the first instance only, and never to one that replaces it', async () => {
    const shared = subflow('sf', ALARMS);
    await start(...shared, instance('one', 'sf'), instance('two', 'sf'));
    assert.ok((await alarmsOf('one')).includes(ALARM[0]));
    assert.deepEqual(await alarmsOf('two'), []);
    await deploy(...shared, instance('two', 'sf'), instance('three', 'sf'));
    assert.deepEqual([await alarmsOf('two'), await alarmsOf('three')], [[], []]);
    assert.ok(!readdirSync(stores(ALARMS.type)).includes('one.a.json'));
  });

  it('keeps each instance’s own list when the node goes one subflow deeper', async () => {
    const instances = [instance('one', 'sf'), instance('two', 'sf')];
    await start(...subflow('sf', ALARMS), instances[1]);
    await alarmsOf('two');
    await deploy(...subflow('deep', ALARMS), ...subflow('sf', instance('new', 'deep')), ...instances);
    assert.deepEqual(await alarmsOf('one'), []);
    assert.ok((await alarmsOf('two')).includes(ALARM[0]));
  });

  it('sends messages that share nothing but `req` and `res`', async () => {
    await start({ ...JOURNAL, id: 'fresh' });
    addFault(3);
    const input = { job: { site: 'north' }, req: { url: '/' }, res: {} };
    flow.send('fresh', input);
    const messages = await eventually(() => flow.output('fresh', 1).length === 3 && flow.output('fresh', 1));
    messages[0].job.site = 'south';
    assert.deepEqual(
      [...messages, input].map(({ job }) => job.site),
      ['south', 'north', 'north', 'north'],
    );
    assert.ok(messages.every(({ req, res }) => req === input.req && res === input.res));
  });
});
