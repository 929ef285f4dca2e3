const assert = require('node:assert/strict');
const { randomUUID } = require('node:crypto');
const { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Flow } = require('../support/flow');
const { CONTENTS, LiteralRelay, oscillogram } = require('../support/literal-relay');
const { serveRelay } = require('../support/relay-server');
const { readComtrade } = require('../support/strict-comtrade');
const { tempFolder } = require('../support/temp-folder');
const { eventually } = require('../support/wait');

const JOURNAL = { id: 'j', type: 'substation-journal', bus: 'bus', interval: 0 };
const OSCILLOGRAM = { id: 'o', type: 'substation-oscillogram', bus: 'bus', interval: 0 };

describe('the journal and oscillogram nodes', () => {
  let relay, server, flow;
  afterEach(async () => {
    await Flow.stop();
    await server.close();
  });
  const folder = tempFolder();
  beforeEach(async () => {
    relay = new LiteralRelay('rs80');
    server = await serveRelay(relay);
  });

  const start = async (...nodes) =>
    (flow = await Flow.start([server.bus, ...nodes], { userDir: folder.path }));
  const addFault = (tag) => relay.faults.add(CONTENTS.rs80Fault(tag, 100 * tag));
  const faults = () => flow.output('j', 1).map(({ payload }) => payload.secondary.ia);
  const positionFile = () => join(folder.path, 'substation', 'substation-journal', 'j.json');
  /** Sends an input, waits for its end, and gives its error if it has one. */
  const input = async (id, msg = {}) => {
    const ticket = randomUUID();
    flow.send(id, { ...msg, ticket });
    return (await eventually(() => [...flow.errors, ...flow.completed].find((end) => end.ticket === ticket)))
      .error;
  };

  it('sends each record with its topic, device and row, and all of them on readAll', async () => {
    [1, 2].forEach(addFault);
    await start({ ...JOURNAL, name: 'Feeder 2', interval: '50' });
    const { topic, device, journal, row, payload } = await flow.message('j', 1);
    assert.deepEqual([topic, journal, row.ia, row.phases, row.id], ['rs80/1', 'faults', 40, 'A', payload.id]);
    assert.deepEqual(device, { model: 'rs80', unit: 1, name: 'Feeder 2', simulated: false });
    await flow.status('j', ({ fill, text }) => fill === 'green' && text === 'records: 2');
    const all = await flow.ask('j', { command: 'readAll' }, 1);
    assert.deepEqual([all.payload[0], all.rows[0], all.payload.length], [payload, row, 2]);
  });

  it('keeps its position over deploys, a spell of being disabled and a restart, and drops it when deleted', async () => {
    addFault(1);
    await start(JOURNAL);
    await input('j');
    await flow.deploy([server.bus, { ...JOURNAL, d: true }], 'nodes');
    addFault(2);
    await flow.deploy([server.bus, JOURNAL]);
    await input('j');
    assert.deepEqual(faults(), [1, 2]);
    await Flow.stop();
    addFault(3);
    await start(JOURNAL);
    await input('j');
    assert.deepEqual(faults(), [3]);
    await flow.deploy([server.bus], 'nodes');
    assert.equal(existsSync(positionFile()), false);
  });

  it('keeps its position over a deploy without a user folder', async () => {
    addFault(1);
    flow = await Flow.start([server.bus, JOURNAL]);
    await input('j');
    await flow.deploy([server.bus, JOURNAL]);
    await input('j');
    assert.deepEqual(faults(), [1]);
  });

  it('keeps the file of a node with an odd id inside its folder', async () => {
    await start({ ...JOURNAL, id: '../../A' });
    await input('../../A');
    assert.match(readdirSync(join(positionFile(), '..')).join(), /^[0-9a-f]{32}\.json$/);
  });

  it('repeats rather than loses after a power cut has emptied its file, and says so', async () => {
    await start({ ...JOURNAL, start: 'new' });
    await input('j');
    await Flow.stop();
    writeFileSync(positionFile(), '\0'.repeat(100));
    addFault(1);
    await start({ ...JOURNAL, start: 'new' });
    await input('j');
    assert.deepEqual(
      [faults(), flow.output('j', 2)[0].payload.type, flow.errors[0].error.code],
      [[1], 'storage', 'STORAGE'],
    );
  });

  it('delivers while its file cannot be written, and raises STORAGE once', async () => {
    writeFileSync(join(folder.path, 'substation'), '');
    await start({ ...JOURNAL, interval: 20 });
    for (const tag of [1, 2, 3]) {
      addFault(tag);
      await eventually(() => faults().includes(tag));
    }
    rmSync(join(folder.path, 'substation'));
    await eventually(() => existsSync(positionFile()));
    assert.deepEqual([faults(), flow.errors.map(({ error }) => error.code)], [[1, 2, 3], ['STORAGE']]);
  });

  it('names a journal that the model lacks, and a device of another model', async () => {
    await start(
      { ...JOURNAL, journal: 'events' },
      { ...JOURNAL, id: 'k', model: 'rs83c' },
      { ...JOURNAL, id: 'l', model: 'k3201' },
    );
    const errors = [await input('j'), await input('k'), await input('l')];
    assert.deepEqual(
      errors.map(({ code }) => code),
      ['BAD_CONFIG', 'WRONG_DEVICE', 'BAD_CONFIG'],
    );
    assert.match(errors[0].message, /rs80 has no events journal/);
    assert.match(errors[1].message, /It is a РС80/);
  });

  it('sends an oscillogram in every form, with its files on disk and its progress before it', async () => {
    relay.slots.add(oscillogram(0, 130, (index) => [index]));
    await start({ ...OSCILLOGRAM, directory: 'archive', format: 'binary', values: 'secondary' });
    const { payload, comtrade, svg, files, basename } = await flow.ask('o', {}, 1);
    assert.deepEqual(
      [payload.values, payload.analog.ia[129], readComtrade(comtrade).format],
      ['secondary', 1.29, 'BINARY'],
    );
    assert.deepEqual(
      files,
      ['cfg', 'dat'].map((extension) => join(folder.path, 'archive', `${basename}.${extension}`)),
    );
    assert.deepEqual(
      files.map((file) => readFileSync(file)),
      [comtrade.cfg, comtrade.dat],
    );
    assert.match(svg, /^<svg /);
    assert.deepEqual(flow.output('o', 2).at(-1).payload, {
      type: 'progress',
      id: payload.id,
      received: 130,
      total: 130,
      percent: 100,
    });
    await flow.status('o', ({ text }) => text === 'downloading 50%');
  });

  it('moves past an oscillogram only once its files are written', async () => {
    relay.slots.add(oscillogram(0, 13, () => []));
    const node = { ...OSCILLOGRAM, directory: join(folder.path, 'blocked', 'archive') };
    writeFileSync(join(folder.path, 'blocked'), '');
    await start(node);
    assert.deepEqual([(await input('o')).code, flow.output('o', 1)], ['STORAGE', []]);
    rmSync(join(folder.path, 'blocked'));
    await flow.deploy([server.bus, node]);
    assert.equal((await flow.ask('o', {}, 1)).files.length, 2);
  });

  it('lists, downloads and cancels, none of which moves the position', async () => {
    relay.slots.add(oscillogram(0, 13, () => []));
    relay.slots.add(oscillogram(1, 65_535, () => []));
    await start(OSCILLOGRAM);
    const { payload: listed } = await flow.ask('o', { command: 'list' }, 1);
    assert.deepEqual(
      listed.map(({ slot, sampleCount }) => [slot, sampleCount]),
      [
        [1, 65_535],
        [2, 13],
      ],
    );
    for (const payload of [{ slot: 3 }, { slot: 4 }, 'first']) {
      assert.equal((await input('o', { command: 'download', payload })).code, 'BAD_INPUT');
    }
    const long = input('o', { command: 'download', payload: { slot: '1' } });
    await flow.message('o', 2);
    assert.equal(await input('o', { command: 'cancel' }), undefined);
    assert.match((await long).message, /cancelled/);
    assert.equal(
      (await flow.ask('o', { command: 'download', payload: { slot: 2 } }, 1)).payload.id,
      listed[1].id,
    );
    assert.equal((await flow.ask('o', {}, 1)).payload.id, listed[1].id);
  });

  it('gives one record and one oscillogram for a simulated fault, and no gap when the simulator is made anew', async () => {
    const nodes = [
      { id: 'bus', type: 'substation-bus', transport: 'simulator' },
      { id: 's', type: 'substation-simulator', bus: 'bus' },
      ...[JOURNAL, OSCILLOGRAM].map((node) => ({ ...node, interval: 50 })),
    ];
    flow = await Flow.start(nodes, { userDir: folder.path });
    for (const round of [1, 2]) {
      flow.send('s', { command: 'fault' });
      await eventually(() => flow.output('o', 1).length === round && flow.output('j', 1).length === round);
      await flow.deploy(nodes);
    }
    const times = (id) => flow.output(id, 1).map(({ payload }) => payload.time);
    assert.deepEqual(times('o'), times('j'));
    assert.deepEqual([flow.output('j', 2), flow.errors], [[], []]);
    assert.ok(flow.output('o', 2).every(({ payload }) => payload.type === 'progress'));
  });
});
