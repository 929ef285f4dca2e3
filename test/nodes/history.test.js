const assert = require('node:assert/strict');
const { writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { runningHistories } = require('#nodes/runtime/histories');
const { Flow } = require('../support/flow');
const { tempFolder } = require('../support/temp-folder');
const { eventually } = require('../support/wait');

const WIRES = [['history'], ['history']];
const history = { id: 'history', type: 'substation-history' };

/** Two of these have the same topics. */
const station = (id, relay = {}) => [
  {
    id: `${id}-station`,
    type: 'substation-station',
    name: id,
    sheet: 'name,kind,relay,energy\nIn,incomer,rs80/1,rs80/1/counters/loads',
  },
  { id: `${id}-bus`, type: 'substation-bus', transport: 'simulator', station: `${id}-station` },
  { id, type: 'rs80', bus: `${id}-bus`, interval: 50, closedInput: 'di1', wires: WIRES, ...relay },
  { id: `${id}-bays`, type: 'substation-bays', station: `${id}-station`, wires: WIRES },
  { id: `${id}-simulator`, type: 'substation-simulator', bus: `${id}-bus`, unit: 1 },
];

describe('the history node', () => {
  const folder = tempFolder();
  const start = (nodes) => Flow.start(nodes, { userDir: folder.path });
  const lastSeconds = async (flow, point = 'rs80/1/primary/ia') => {
    const to = Math.ceil(Date.now() / 1000) * 1000;
    const { payload } = await flow.ask(
      'history',
      { command: 'trend', payload: { point, from: to - 60_000, to, step: 1000 } },
      1,
    );
    return Array.isArray(payload) ? payload.map(({ max }) => max) : [];
  };
  afterEach(() => Flow.stop());

  it('follows a relay that sends only changes, leaves a gap for its outage, and keeps both over a deploy', async () => {
    const nodes = [...station('a', { emit: 'change', deadband: 100 }), history];
    const flow = await start(nodes);
    await flow.ask('a-simulator', { payload: { 'primary.ia': 160 } }, 1);
    await eventually(async () => /160,160/.test(await lastSeconds(flow)));
    await flow.status('history', ({ fill, text }) => fill === 'green' && /^points: \d+$/.test(text));
    await flow.ask('a-simulator', { command: 'offline' }, 1);
    await eventually(async () => /160,,$/.test(await lastSeconds(flow)));
    await flow.deploy(nodes);
    await eventually(async () => /160,160,,+\d/.test(await lastSeconds(flow)));
  });

  it('tells apart two stations with the same topics, and keeps what their sheets name', async () => {
    const flow = await start([...station('a'), ...station('b'), { ...history, points: 'secondary.ia' }]);
    await flow.status('history', ({ fill }) => fill === 'green');
    const stations = await eventually(async () => {
      const devices = await runningHistories()[0].history.devices();
      const found = devices.filter(({ isStation }) => isStation);
      return found.length === 2 && devices.every(({ points }) => points.length !== 2) && found;
    });
    const bays = stations.map(({ name, bays: [{ relay, current, energy }] }) => [
      name,
      relay,
      current,
      energy,
    ]);
    assert.deepEqual(bays.sort(), [
      ['a', 'rs80/1', 'rs80/1/greatestCurrent', 'rs80/1/counters/loads'],
      ['b', 'rs80/1@b', 'rs80/1@b/greatestCurrent', 'rs80/1@b/counters/loads'],
    ]);
    for (const point of bays[1].slice(2))
      assert.ok((await lastSeconds(flow, point)).some((value) => value !== null));
    assert.deepEqual(await lastSeconds(flow), []);
    assert.deepEqual(
      flow.errors.map(({ error }) => error.code),
      ['BAD_INPUT'],
    );
  });

  it('counts across the wrap of a table’s register with any scale', async () => {
    const table = 'name,address,type,scale,unit\ntotal,0,uint16,0.25,kWh';
    const flow = await start([
      { id: 'bus', type: 'substation-bus', transport: 'simulator' },
      { id: 'meter', type: 'substation-device', bus: 'bus', addressing: 'wire', table, wires: [[]] },
      history,
    ]);
    const { payload, ...state } = await flow.message('meter', 1);
    const from = Date.now() - 10_000;
    for (const [second, total] of [16380, 16382.5, 1, 3.5].entries()) {
      const timestamp = new Date(from + 1000 * second).toISOString();
      flow.send('history', { ...state, payload: { ...payload, timestamp, values: { total } } });
    }
    const report = await flow.ask('history', { command: 'report', payload: { from: from - 1000 } }, 1);
    assert.equal(report.payload.rows[0].energy, 7.5);
  });

  it('is not green with events alone, which give no trend', async () => {
    const [, bus, relay] = station('a', { wires: [[], ['history']] });
    const flow = await start([{ ...bus, station: '' }, relay, history]);
    await flow.status('history', ({ fill }) => fill === 'blue');
    assert.ok(!flow.statuses.some(({ id, fill }) => id === 'history' && fill === 'green'));
  });

  it('keeps a trip whose messages have only their topic and payload', async () => {
    const [, bus, relay, , simulator] = station('a', { wires: [] });
    const flow = await start([{ ...bus, station: '' }, relay, simulator, history]);
    await flow.message('a', 1);
    await flow.ask('a-simulator', { command: 'fault', payload: { stage: 'instantaneous1' } }, 1);
    await flow.message('a', 2, ({ payload }) => payload.record);
    for (const { topic, payload } of [...flow.output('a', 1), ...flow.output('a', 2)])
      flow.send('history', { topic, payload });
    const { payload } = await flow.ask('history', { command: 'faults' }, 1);
    assert.deepEqual(
      payload.map(({ device }) => device),
      ['rs80/1'],
    );
  });

  it('is red, and tells Catch, while it cannot write, and polling goes on', async () => {
    writeFileSync(join(folder.path, 'substation-history'), '');
    const flow = await start([...station('a'), history]);
    await flow.status('history', ({ fill }) => fill === 'red');
    assert.equal((await flow.error()).error.code, 'STORAGE');
    const polls = flow.output('a', 1).length;
    await eventually(() => flow.output('a', 1).length > polls + 2);
    assert.ok(!flow.statuses.some(({ id, fill }) => id === 'history' && fill === 'green'));
  });
});
