const assert = require('node:assert/strict');
const { Flow } = require('../support/flow');

const BUS = { id: 'bus', type: 'substation-bus', transport: 'simulator' };
const simulator = (unit) => ({ id: 'sim', type: 'substation-simulator', bus: 'bus', unit });
const meter = (lines, config) => ({
  ...{ id: 'meter', type: 'substation-device', bus: 'bus', unit: 7, interval: 30 },
  ...{ table: lines.join('\n'), addressing: 'wire', ...config },
});

describe('substation-device', () => {
  afterEach(() => Flow.stop());

  it('needs a table and an addressing, and says which is missing', async () => {
    for (const property of ['table', 'addressing']) {
      const flow = await Flow.start([BUS, meter(['name,address', 'u,0'], { [property]: undefined })]);
      const { error } = await flow.ask('meter', {}, 1);
      assert.deepEqual([error.code, error.cause.property], ['BAD_CONFIG', property]);
      await Flow.stop();
    }
  });

  it('keeps odd names as plain names, in states and in points', async () => {
    const names = ['__proto__', 'a.b', 'a/#', '<b>'];
    const flow = await Flow.start([
      BUS,
      meter(['name,address', ...names.map((name, address) => `${name},${address}`)], { wires: [['points']] }),
      { id: 'points', type: 'substation-points', format: 'list' },
    ]);
    const { topic, payload } = await flow.message('meter', 1);
    assert.deepEqual([topic, Object.keys(payload.values)], ['device/7', names]);
    const { payload: points } = await flow.message('points', 1);
    assert.deepEqual(
      points.map(({ label }) => label),
      names,
    );
    for (const { id } of points) assert.match(id, /^device\/7\/values\/[^/#+]+$/);
  });

  it('raises an alarm for a row with a severity, under the user’s label', async () => {
    const flow = await Flow.start([
      BUS,
      meter(['name,address,type,bit,severity', 'door,3,bool,2,alarm'], {
        labels: { 'values.door': 'Дверь РУ' },
        wires: [['list'], ['list']],
      }),
      { id: 'list', type: 'substation-alarms' },
      simulator(7),
    ]);
    await flow.message('meter', 1);
    flow.send('sim', { command: 'set', payload: { 'values.door': true } });
    const { payload: rows } = await flow.message('list', 1, ({ payload }) => payload.length > 0);
    assert.deepEqual([rows[0].label, rows[0].severity, rows[0].active], ['Дверь РУ', 'alarm', true]);
  });
});

describe('labels', () => {
  afterEach(() => Flow.stop());

  it('name a point in events, in the alarm list and in points, also when they come as text', async () => {
    const flow = await Flow.start([
      BUS,
      {
        id: 'relay',
        type: 'rs80',
        bus: 'bus',
        interval: 30,
        labels: '{"inputs.di2":"Switchroom door"}',
        wires: [['points', 'list'], ['list']],
      },
      { id: 'points', type: 'substation-points', points: 'inputs.di2' },
      {
        id: 'list',
        type: 'substation-alarms',
        rules: [{ point: 'inputs.di2', when: 'active', severity: 'warning' }],
      },
      simulator(1),
    ]);
    const { point } = await flow.message('points', 1);
    flow.send('sim', { command: 'set', payload: { 'inputs.di2': true } });
    const event = await flow.message('relay', 2, ({ payload }) => payload.point === 'inputs.di2');
    const { payload: rows } = await flow.message('list', 1, ({ payload }) => payload.length > 0);
    assert.deepEqual([point.label, event.payload.label, rows[0].label], Array(3).fill('Switchroom door'));
  });
});
