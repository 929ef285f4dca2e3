const assert = require('node:assert/strict');
const { cpSync } = require('node:fs');
const { basename, join } = require('node:path');
const { mock } = require('node:test');
const { setTimeout: sleep } = require('node:timers/promises');
const { FileStore } = require('../../dist/src/storage/file-store');
const { Flow } = require('../support/flow');
const { askScreen } = require('../support/screen');
const { tempFolder } = require('../support/temp-folder');
const { eventually } = require('../support/wait');

const CONSUMERS = ['alarms', 'influx', 'log', 'site', 'screen'];
const bus = (id) => ({ id, type: 'substation-bus', transport: 'simulator', baudRate: 115200 });
const relay = (id, more) => ({
  ...{ id, type: 'rs80', name: id.toUpperCase(), bus: `bus-${id}`, interval: 50 },
  ...{ wires: [CONSUMERS, CONSUMERS], ...more },
});
const simulator = (id) => ({ id: `sim-${id}`, type: 'substation-simulator', bus: `bus-${id}` });
const rest = [
  ...['a', 'b'].flatMap((id) => [bus(`bus-${id}`), simulator(id)]),
  { id: 'alarms', type: 'substation-alarms', combineTrips: true, wires: [['screen'], ['log']] },
  { id: 'influx', type: 'substation-points', format: 'influx', points: 'primary.ia' },
  { id: 'log', type: 'substation-log' },
  { id: 'screen', type: 'substation-screen' },
  { id: 'site', type: 'substation-site', site: 'north', wires: [['centre']] },
  { id: 'centre', type: 'substation-centre', wires: [['far-alarms', 'far-points'], [], ['site']] },
  { id: 'far-alarms', type: 'substation-alarms', combineTrips: true },
  { id: 'far-points', type: 'substation-points', points: 'primary.ia' },
];

describe('two relays with one topic', () => {
  const folder = tempFolder();
  let flow;
  const start = async (nodes, userDir = folder.path) =>
    (flow = await Flow.start([...nodes, ...rest], { userDir, fileWorkingDirectory: folder.path }));
  afterEach(() => Flow.stop());
  afterEach(() => mock.restoreAll());

  const trip = (id) => flow.ask(`sim-${id}`, { command: 'fault', payload: { reclose: 'none' } }, 1);
  const rows = async (list) => (await flow.ask(list, { command: 'read' }, 1)).payload;
  const distinct = (pairs) => [...new Set(pairs.map((pair) => pair.join(' ')))].sort();
  /** Every name with every id under which it has gone to InfluxDB, once each of these names has. */
  async function influxIds(names = ['A', 'B']) {
    const tags = () => flow.output('influx', 1).map(({ payload: [{ tags }] }) => tags);
    await eventually(() => names.every((name) => tags().filter((tag) => tag.name === name).length > 2));
    return distinct(tags().flatMap(({ name, device }) => (name ? [[name, device]] : [])));
  }

  it('are two devices everywhere, and a warning says how to name them', async () => {
    await start([relay('a'), relay('b')]);
    assert.deepEqual(await influxIds(), ['A rs80/1', 'B rs80/1@b']);
    await trip('b');
    await flow.message('far-alarms', 1, ({ payload }) => payload[0]?.needsReset);
    const polls = flow.output('far-points', 1).length;
    await eventually(() => flow.output('far-points', 1).length > polls + 10);

    const brief = (list) => list.map(({ id, source, name, active }) => [id, source, name, active]);
    assert.deepEqual(brief(await rows('alarms')), [['rs80/1@b/trip/overcurrent1', 'rs80/1', 'B', true]]);
    assert.deepEqual(brief(await rows('far-alarms')), [
      ['north/rs80/1@b/trip/overcurrent1', 'rs80/1', 'B', true],
    ]);
    assert.deepEqual(distinct(flow.output('far-points', 1).map((msg) => [msg.device.name, msg.point.id])), [
      'A north/rs80/1/primary/ia',
      'B north/rs80/1@b/primary/ia',
    ]);
    const retained = flow.output('site', 1).filter(({ retain }) => retain);
    assert.deepEqual(distinct(retained.map(({ topic, payload }) => [payload.device.name, topic])), [
      'A substation/north/state/rs80/1',
      'B substation/north/state/rs80/1@b',
    ]);
    const { payload: entries } = await flow.ask('log', { command: 'query' }, 1);
    assert.deepEqual(distinct(entries.map(({ kind, name, device }) => [kind, name, device])), [
      'alarm B rs80/1@b',
      'event B rs80/1@b',
      'fault B rs80/1@b',
    ]);
    const { payload: bays } = await askScreen(flow, 'devices');
    assert.deepEqual(
      bays.map(({ name, troubles }) => `${name} ${troubles.length}`),
      ['A 0', 'B 1'],
    );
    const warnings = flow.logged('warn').filter((line) => line.includes('"topic"'));
    assert.equal(warnings.length, 1);
    assert.match(warnings[0], /"B".*rs80\/1.*"A".*own "topic"/);
    assert.deepEqual(flow.errors, []);
  });

  it('get the same ids whichever starts first', async () => {
    await start([relay('b'), relay('a')]);
    assert.deepEqual(await influxIds(), ['A rs80/1', 'B rs80/1@b']);
  });

  it('leave the plain id to the one that had it, over restarts and when it is disabled or replaced', async () => {
    await start([relay('b')]);
    assert.deepEqual(await influxIds(['B']), ['B rs80/1']);
    await Flow.stop();
    await start([relay('a'), relay('b')]);
    assert.deepEqual(await influxIds(), ['A rs80/1@a', 'B rs80/1']);
    await Flow.stop();
    await start([relay('a'), relay('b', { d: true })]);
    assert.deepEqual(await influxIds(['A']), ['A rs80/1@a']);
    await Flow.stop();
    await start([relay('a'), relay('c', { bus: 'bus-b' })]);
    assert.deepEqual(await influxIds(['A', 'C']), ['A rs80/1@a', 'C rs80/1']);
  });

  for (const later of ['a', 'b'])
    it(`keep the ids that an alarm list of the second release gave them, though its file is slow and ${later} is polled later`, async () => {
      const { load } = FileStore.prototype;
      mock.method(FileStore.prototype, 'load', async function () {
        if (this.path.endsWith('alarms.json')) await sleep(300);
        if (basename(this.path) === `${later}.json`) await sleep(600);
        return load.call(this);
      });
      const stored = join(folder.path, 'substation/substation-alarms/alarms.json');
      cpSync(join(__dirname, '../fixtures/alarm-list-1-shared-topic.json'), stored);
      await start([relay('a'), relay('b')]);
      assert.deepEqual(await influxIds(), ['A rs80/1@a', 'B rs80/1']);
      assert.deepEqual(
        (await rows('alarms')).map(({ id, name, acknowledged }) => [id, name, acknowledged]),
        [['rs80/1@a/trip/overcurrent1', 'A', false]],
      );
    });

  it('go by their topics once one is named, in the alarm list too', async () => {
    await start([relay('a'), relay('b')]);
    await influxIds();
    await Flow.stop();
    await start([relay('a', { topic: 'section1' }), relay('b')]);
    assert.deepEqual(await influxIds(), ['A section1', 'B rs80/1']);
    await Promise.all(['a', 'b'].map(trip));
    await flow.message('alarms', 1, ({ payload }) => payload.filter((row) => row.needsReset).length === 2);
    assert.deepEqual((await rows('alarms')).map(({ id }) => id).sort(), [
      'rs80/1/trip/overcurrent1',
      'section1/trip/overcurrent1',
    ]);
  });

  it('have the records of their journal nodes under their own ids', async () => {
    const journal = (id) => ({
      ...{ id: `journal-${id}`, type: 'substation-journal', bus: `bus-${id}`, interval: 50 },
      wires: [['log']],
    });
    await start([relay('a'), relay('b'), journal('b'), journal('a')]);
    await influxIds();
    for (const id of ['b', 'a']) {
      await trip(id);
      await flow.message(`journal-${id}`, 1);
    }
    const { payload } = await flow.ask('log', { command: 'query', payload: { kind: 'record' } }, 1);
    assert.deepEqual(
      payload.map(({ device }) => device),
      ['rs80/1', 'rs80/1@b'],
    );
  });

  it('keep their ids if they never meet', async () => {
    const own = { id: 'own', type: 'substation-points', points: 'primary.ia' };
    await start([relay('a'), relay('b', { wires: [['own']] }), own]);
    assert.deepEqual(await influxIds(['A']), ['A rs80/1']);
    assert.equal((await flow.message('own', 1)).topic, 'rs80/1/primary/ia');
  });

  it('are one, with no warning, if both nodes read the same device', async () => {
    await start([relay('a'), relay('b', { bus: 'bus-a' })]);
    assert.deepEqual(await influxIds(), ['A rs80/1', 'B rs80/1']);
    assert.deepEqual(flow.logged('warn'), []);
  });
});
