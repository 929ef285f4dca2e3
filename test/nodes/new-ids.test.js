const assert = require('node:assert/strict');
const { cpSync, readdirSync, utimesSync } = require('node:fs');
const { readFile } = require('node:fs/promises');
const { join } = require('node:path');
const { heard } = require('../iec104/desk');
const { Master } = require('../iec104/master');
const { Flow } = require('../support/flow');
const { imported } = require('../support/imported');
const { CONTENTS, LiteralRelay } = require('../support/literal-relay');
const { serveRelay } = require('../support/relay-server');
const { tempFolder } = require('../support/temp-folder');
const { eventually } = require('../support/wait');
const { freePort } = require('../system/support/processes');

const LATCH = 'rs80/1/unacknowledged/overcurrent1';

describe('a flow that gets new node ids', () => {
  let servers, flow, relay, bus;
  afterEach(async () => {
    await Flow.stop();
    await Promise.all(servers.map((server) => server.close()));
  });
  const folder = tempFolder();
  const stores = (...names) => join(folder.path, 'substation', ...names);

  async function busTo(device) {
    servers.push(await serveRelay(device));
    return servers.at(-1).bus;
  }
  beforeEach(async () => {
    servers = [];
    bus = await busTo((relay = new LiteralRelay('rs80')));
    trip(1, { latch: 0 });
  });

  function trip(number, { on = relay, latch = 1 } = {}) {
    on.faults.add(CONTENTS.rs80Fault(number, 100 * number));
    for (const [address, word] of Object.entries({ 0x18: 1, 0x1c: number, 0x25: latch }))
      on.registers.set('holding', Number(address), word);
  }
  const RELAY = { id: 'r', type: 'rs80', bus: 'bus', interval: 20 };
  const WIRED = { ...RELAY, wires: [['a'], ['a']] };
  const LIST = { id: 'a', type: 'substation-alarms', combineTrips: true };
  const start = async (nodes) => (flow = await Flow.start(nodes, { userDir: folder.path }));
  const events = (id, point) => flow.output(id, 2).filter(({ payload }) => payload.point === point);
  const faults = (id) => events(id, 'fault').map(({ payload }) => payload.record.secondary.ia);
  const untilFault = (id) => eventually(() => faults(id).length > 0);
  const rowsOf = async (id) => (await flow.ask(id, { command: 'read' }, 1)).payload;
  /** Until its first look at the journal is stored. */
  const untilFollowed = (id) =>
    eventually(() =>
      readFile(stores('rs80', `${id}.json`), 'utf8')
        .then((text) => text.includes('"view"'))
        .catch(() => false),
    );
  async function run(nodes, ...relays) {
    await start(nodes);
    await Promise.all(relays.map(untilFollowed));
  }

  it('tells of a trip meanwhile: after a deletion, beside a disabled original, and over a restart', async () => {
    const nodes = [bus, RELAY];
    await run(nodes, 'r');
    await flow.deploy([]);
    trip(2);
    await flow.deploy(imported(nodes, '2'));
    await untilFault('r2');
    const spare = imported([bus, { ...RELAY, d: true }], '2');
    await flow.deploy(spare);
    trip(3);
    await flow.deploy([...spare, { ...RELAY, id: 'r3', bus: 'bus2' }]);
    await untilFault('r3');
    assert.deepEqual([faults('r2'), faults('r3'), events('r3', 'gap')], [[2], [3], []]);
    await Flow.stop();
    trip(4);
    await start([bus, { ...RELAY, id: 'one' }, { ...RELAY, id: 'two' }]);
    await Promise.all(['one', 'two'].map(untilFault));
    assert.deepEqual([faults('one'), faults('two'), flow.logged('warn')], [[4], [4], []]);
    assert.deepEqual(
      readdirSync(stores('rs80')).filter((name) => /^r/.test(name)),
      [],
    );
  });

  it('takes nothing from a node that runs, from a spare of long ago, or from one deleted long ago', async () => {
    await run([bus, ...['r', 'spare', 'gone'].map((id) => ({ ...RELAY, id }))], 'r', 'spare', 'gone');
    const left = [bus, RELAY, { ...RELAY, id: 'spare', d: true }];
    await flow.deploy(left, 'nodes');
    for (const path of [stores('rs80', 'spare.json'), stores('deleted', 'rs80', 'gone.json')])
      utimesSync(path, 1, 1);
    trip(2, { latch: 0 });
    await untilFault('r');
    await flow.deploy([...left, { ...RELAY, id: 'new' }], 'nodes');
    await untilFollowed('new');
    assert.deepEqual([faults('new'), readdirSync(stores('deleted', 'rs80'))], [[], []]);
  });

  it('finds each relay on a new line by its serial number, and gives a gap for one that has none', async () => {
    const relays = [relay, ...[78, 0].map((serialNumber) => new LiteralRelay('rs80', { serialNumber }))];
    const sites = async (box) => {
      const buses = await Promise.all(relays.map(busTo));
      return buses.flatMap((line, at) => imported([line, { ...RELAY, topic: `site${at}` }], `${box}${at}`));
    };
    await run(await sites('old'), 'rold0', 'rold1', 'rold2');
    await Flow.stop();
    [2, 1, 1].forEach((number, at) => trip(number, { on: relays[at] }));
    await run(await sites('new'), 'rnew0', 'rnew1', 'rnew2');
    await Promise.all(['rnew0', 'rnew1'].map(untilFault));
    const told = (id) => [faults(id), events(id, 'gap').map(({ payload }) => payload.value)];
    assert.deepEqual(['rnew0', 'rnew1', 'rnew2'].map(told), [
      [[2], []],
      [[1], []],
      [[], ['storage']],
    ]);
  });

  it('looks at a deleted node’s position on another line only for a latched trip', async () => {
    await run([bus, RELAY], 'r');
    await flow.deploy(imported([await busTo(new LiteralRelay('rs80')), RELAY], '2'));
    await untilFollowed('r2');
    trip(2);
    await flow.deploy([
      ...imported([servers[1].bus, RELAY], '2'),
      ...imported([await busTo(relay), { ...RELAY, topic: 'moved' }], '3'),
    ]);
    await untilFault('r3');
    assert.deepEqual([events('r2', 'gap'), faults('r3')], [[], [2]]);
  });

  it('warns of a latched trip if no files came with it, and in a station gives a gap', async () => {
    trip(2);
    const station = { id: 'station', type: 'substation-station', isConfig: true, sheet: 'name\nPumps' };
    const other = { ...(await busTo(relay)), id: 'other', station: 'station' };
    const nodes = [bus, RELAY, station, other, { ...RELAY, id: 's', bus: 'other', topic: 's' }];
    const warnings = () => flow.logged('warn').filter((text) => text.includes('A trip was latched before'));
    await run(nodes, 'r', 's');
    assert.deepEqual([warnings().length, events('r', 'gap').length, events('s', 'gap').length], [2, 0, 1]);
    await Flow.stop();
    await start(nodes);
    trip(3);
    await untilFault('s');
    assert.deepEqual([warnings(), events('s', 'gap')], [[], []]);
  });

  it('goes on in a journal node that skips old records, while another delivers them all', async () => {
    const journal = { type: 'substation-journal', bus: 'bus', interval: 20 };
    const nodes = [bus, { ...journal, id: 'late', start: 'new' }, { ...journal, id: 'all' }];
    await start(nodes);
    await Promise.all(['late', 'all'].map((id) => flow.status(id, ({ fill }) => fill === 'green')));
    await Flow.stop();
    trip(2);
    await start(imported(nodes, '2'));
    const records = (id) => flow.output(id, 1).map(({ payload }) => payload.secondary.ia);
    await eventually(() => records('late2').includes(2) && records('all2').includes(2));
    assert.deepEqual([records('late2'), records('all2')], [[2], [1, 2]]);
  });

  it('keeps its alarms, codes, tags, outbox and queue for the dispatch centre', async () => {
    const port = await freePort();
    const nodes = [
      { id: 'st', type: 'substation-station', isConfig: true, sheet: 'name,relay\nPumps,rs80/1' },
      { ...bus, station: 'st' },
      {
        ...RELAY,
        wires: [
          ['a', 'link'],
          ['a', 'link', 'up'],
        ],
      },
      { id: 'bays', type: 'substation-bays', station: 'st' },
      { ...LIST, wires: [[], ['n']] },
      {
        id: 'n',
        type: 'substation-notify',
        steps: [{ after: 0, to: 'duty' }],
        gather: 0,
        wires: [[], ['a']],
      },
      { id: 'link', type: 'substation-iec104', port, table: 'address,point,type\n1,rs80/1/fault,single' },
      { id: 'up', type: 'substation-site', site: 'north' },
    ];
    await run(nodes, 'r');
    await flow.ask('bays', { command: 'tag', payload: { bay: 'Pumps', text: 'Men at work' } }, 3);
    trip(2);
    await untilFault('r');
    const { code } = await flow.message('n', 1);
    const brief = async (id) => (await rowsOf(id)).map((row) => [row.id, row.count, row.time]);
    const before = await brief('a');
    await flow.deploy(imported(nodes, '2'));

    const { payload: state } = await flow.ask('bays2', { command: 'read' }, 1);
    assert.equal(state.bays.Pumps.tag.text, 'Men at work');
    await flow.message('r2', 1);
    assert.deepEqual(await brief('a2'), before);
    flow.send('n2', { command: 'reply', payload: code, user: 'engineer' });
    await flow.message('a2', 2, ({ payload }) => payload.user === 'engineer');
    assert.ok(flow.logged('info').some((text) => /It goes on from .*up\.json/.test(text)));
    const master = await eventually(() => Master.connect(port).catch(() => undefined));
    await master.start();
    await master.interrogate();
    master.close();
    assert.deepEqual([heard(master), flow.errors], [['1=1', '1=0'], []]);
  });

  it('keeps its alarm list on a new box with another line, and raises the trip once', async () => {
    const door = { topic: 'hall', payload: { point: 'door', value: true, severity: 'alarm' } };
    await run([bus, WIRED, LIST], 'r');
    flow.send('a', door);
    await flow.ask('a', { command: 'acknowledge' }, 1);
    await Flow.stop();
    trip(2);
    await start(imported([await busTo(relay), WIRED, LIST], '2'));
    await untilFault('r2');
    const rows = (await rowsOf('a2')).map(({ point, count, acknowledged }) => [point, count, acknowledged]);
    assert.deepEqual(rows.sort(), [
      ['door', 1, true],
      ['trip.overcurrent1', 1, false],
    ]);
  });

  it('does not give a shelved alarm to another substation’s relay with the same topic', async () => {
    trip(2);
    const list = { ...LIST, combineTrips: false };
    await run([bus, WIRED, list], 'r');
    await flow.ask('a', { command: 'shelve', payload: { id: LATCH } }, 1);
    const other = new LiteralRelay('rs80', { serialNumber: 78 });
    trip(1, { on: other });
    await flow.deploy(imported([await busTo(other), WIRED, list], '2'));
    const { payload } = await flow.message('a2', 2);
    assert.deepEqual([payload.id, payload.transition], [LATCH, 'raised']);
    await untilFollowed('r2');
    assert.deepEqual([faults('r2'), events('r2', 'gap')], [[], []]);
  });

  it('does not let two relays with one topic swap their ids', async () => {
    const other = new LiteralRelay('rs80', { serialNumber: 78 });
    const line = { ...(await busTo(other)), id: 'other' };
    const nodes = (first, second, list) => [
      ...[bus, line, { ...LIST, id: list, combineTrips: false }],
      { ...RELAY, id: first, wires: [[list], [list]] },
      { ...RELAY, id: second, bus: 'other', wires: [[list], [list]] },
    ];
    await run(nodes('b', 'c', 'a'), 'b', 'c');
    await flow.deploy(nodes('z', 'y', 'a2'));
    await Promise.all([flow.message('z', 1), flow.message('y', 1)]);
    trip(2);
    assert.equal((await flow.message('a2', 2)).payload.id, LATCH);
  });

  it('takes the second release’s outbox and ledger', async () => {
    const files = { 'substation-site': 'site-outbox', 'substation-centre': 'centre-ledger' };
    for (const [type, name] of Object.entries(files))
      cpSync(join(__dirname, `../fixtures/second-release/${name}.json`), stores(type, 'old.json'));
    const { events, records } = require('../fixtures/second-release/site-outbox.json').data;
    await start([
      { id: 'up', type: 'substation-site', site: 'north' },
      { id: 'centre', type: 'substation-centre', directory: 'records', inUserFolder: true },
    ]);
    await flow.status('up', ({ text }) => text.endsWith(`, ${events.length + records.length} waiting`));
    await eventually(() => readdirSync(stores('substation-centre')).join() === 'centre.json');
    assert.match(await readFile(stores('substation-centre', 'centre.json'), 'utf8'), /"site":"north"/);
  });
});
