const assert = require('node:assert/strict');
const { Flow } = require('../support/flow');
const { tempFolder } = require('../support/temp-folder');
const { eventually } = require('../support/wait');

const BOTH = [['alarms'], ['alarms']];
const bus = { id: 'bus', type: 'substation-bus', transport: 'simulator', baudRate: 115200, timeout: 50 };
const relay = { id: 'relay', type: 'rs80', topic: 'feeder', bus: 'bus', interval: 50, wires: BOTH };
const sim = { id: 'sim', type: 'substation-simulator', bus: 'bus', model: 'rs80' };
const alarms = { id: 'alarms', type: 'substation-alarms' };

describe('what feeds substation-alarms', () => {
  const folder = tempFolder();
  let flow;
  const start = async (config) => (flow = await Flow.start(config, { userDir: folder.path }));
  afterEach(() => Flow.stop());
  const list = async () => (await flow.ask('alarms', { command: 'read' }, 1)).payload;
  const raised = () => flow.output('alarms', 2).filter(({ payload }) => payload.transition === 'raised');

  it('a journal node under a topic of its own, whose records count once beside the relay’s', async () => {
    const journal = { id: 'journal', type: 'substation-journal', topic: 'log', bus: 'bus', interval: 50 };
    await start([bus, relay, sim, { ...journal, wires: BOTH }, { ...alarms, combineTrips: true }]);
    await flow.message('relay', 1);
    await flow.ask('sim', { command: 'fault' }, 1);
    const { payload: record } = await flow.message('journal', 1);
    await flow.message(
      'alarms',
      1,
      ({ payload }) => payload[0]?.time === record.time && payload[0].needsReset,
    );
    await flow.ask('journal', { command: 'readAll' }, 1);
    const trips = (await list()).map(({ id, count, phases }) => [id, count, phases]);
    assert.deepEqual(trips, [[`feeder/trip/${record.type}`, 1, record.phases.join('')]]);
    assert.equal(raised().filter(({ payload }) => payload.severity === 'alarm').length, 1);
    assert.deepEqual(flow.errors, []);
  });

  for (const combineTrips of [false, true]) {
    it(`short trips under one latch, ${combineTrips ? 'with' : 'without'} combineTrips`, async () => {
      await start([bus, relay, sim, { ...alarms, combineTrips }]);
      await flow.message('relay', 1);
      const point = combineTrips ? /^trip\./ : /^unacknowledged\.(?!auto)/;
      const fault = { stage: 'overcurrent1', reclose: 'none' };
      for (const count of [1, 2]) {
        await flow.ask('sim', { command: 'fault', payload: fault }, 1);
        await eventually(
          () => flow.output('relay', 2).filter(({ payload }) => payload.point === 'fault')[count - 1],
        );
        const rows = (await list()).filter((row) => point.test(row.point));
        assert.deepEqual(
          rows.map((row) => [row.count, row.state]),
          [[count, 'unacknowledged']],
        );
        await flow.ask('alarms', { command: 'acknowledge' }, 1);
      }
    });
  }

  it('polls that the deadband holds back, also when it is deployed after the device node', async () => {
    const filtered = { ...relay, emit: 'change', deadband: 100 };
    await start([bus, { ...filtered, wires: [] }, sim]);
    // A current that drifts away from 0 would pass any deadband.
    const steady = Object.fromEntries(['ia', 'ib', 'ic', 'i0', 'u0'].map((name) => [`secondary.${name}`, 1]));
    await flow.ask('sim', { payload: { 'breaker.life': 90, ...steady } }, 1);
    await flow.message('relay', 1, ({ payload }) => payload.secondary.i0 === 1);
    const rules = [{ point: 'breaker.life', when: 'below', limit: 85 }];
    await flow.deploy([bus, filtered, sim, { ...alarms, rules }], 'nodes');
    await flow.ask('sim', { payload: { 'breaker.life': 84 } }, 1);
    await flow.message('alarms', 2, ({ payload }) => payload.transition === 'raised' && payload.value === 84);
    await flow.ask('sim', { payload: { 'breaker.life': 86 } }, 1);
    await flow.message('alarms', 2, ({ payload }) => payload.transition === 'cleared');
    assert.ok(flow.output('relay', 1).every(({ payload }) => payload.breaker.life > 86));
  });

  it('nothing, and then it is not green', async () => {
    const eventsOnly = { ...relay, wires: [[], ['alarms']] };
    await start([bus, eventsOnly, alarms]);
    await flow.status('alarms', ({ fill }) => fill === 'green');
    flow.statuses.length = 0;
    await flow.deploy([bus, { ...eventsOnly, d: true }, alarms], 'nodes');
    await flow.status('alarms', ({ fill, text }) => fill === 'grey' && text === 'no device heard');
  });
});
