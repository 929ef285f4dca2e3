const assert = require('node:assert/strict');
const { Flow } = require('../support/flow');
const { askScreen } = require('../support/screen');
const { tempFolder } = require('../support/temp-folder');
const { eventually } = require('../support/wait');

const bus = { id: 'bus', type: 'substation-bus', transport: 'simulator', baudRate: 115200 };
const simulator = { id: 'sim', type: 'substation-simulator', bus: 'bus' };
const consumers = [
  { id: 'alarms', type: 'substation-alarms' },
  { id: 'points', type: 'substation-points' },
  { id: 'influx', type: 'substation-points', format: 'influx' },
  { id: 'log', type: 'substation-log' },
  { id: 'site', type: 'substation-site', site: 'north' },
  { id: 'screen', type: 'substation-screen' },
];
const ALL = consumers.map(({ id }) => id);
const relay = { id: 'relay', type: 'rs80', bus: 'bus', interval: 50, wires: [ALL, ALL] };

describe('every consumer', () => {
  const folder = tempFolder();
  let flow;
  const start = async (nodes) => (flow = await Flow.start([bus, ...nodes], { userDir: folder.path }));
  afterEach(() => Flow.stop());

  const logged = async (query) => (await flow.ask('log', { command: 'query', payload: query }, 1)).payload;
  const rows = async () => (await flow.ask('alarms', { command: 'read' }, 1)).payload;
  const published = (kind) => flow.output('site', 1).filter(({ topic }) => topic.includes(`/${kind}/`));
  const sendToAll = async (msg) => {
    const ended = flow.completed.length + flow.errors.length + ALL.length;
    for (const id of ALL) flow.send(id, structuredClone(msg));
    await eventually(() => flow.completed.length + flow.errors.length >= ended);
  };

  it('takes every message of every node of ours', async () => {
    const wires = [ALL, ALL, ALL];
    const onBus = (id, type, more) => ({ id, type, bus: 'bus', interval: 50, wires, ...more });
    const formats = ['messages', 'list', 'influx'];
    await start([
      ...consumers,
      {
        ...relay,
        control: 'direct',
        wires: [[...ALL, ...formats.map((f) => `as-${f}`)], ['list', ...ALL], ALL],
      },
      { ...simulator, wires },
      onBus('journal', 'substation-journal'),
      onBus('scope', 'substation-oscillogram'),
      onBus('health', 'substation-diagnostics', { trace: true }),
      { id: 'list', type: 'substation-alarms', wires },
      { id: 'other-log', type: 'substation-log', wires },
      ...formats.map((format) => ({
        ...{ id: `as-${format}`, type: 'substation-points', points: 'primary.ia', format, wires },
      })),
    ]);
    await flow.message('relay', 1);
    await flow.ask('sim', { command: 'configure', payload: { oscillogramSamples: 200 } }, 1);
    await flow.ask('sim', { payload: { 'inputs.di2': true } }, 1);
    await flow.ask('sim', { command: 'fault', payload: { reclose: 'none' } }, 1);
    await Promise.all([flow.message('journal', 1), flow.message('scope', 1)]);
    await flow.ask('relay', { command: 'read' }, 1);
    for (const command of ['identify', 'readSettings', 'faultReport', 'acknowledge'])
      await flow.ask('relay', { command }, 3);
    await flow.ask('journal', { command: 'readAll' }, 1);
    await flow.ask('scope', { command: 'list' }, 1);
    await flow.ask('list', { command: 'read' }, 1);
    await flow.ask('other-log', { command: 'query' }, 1);
    await flow.ask('health', { command: 'report' }, 1);
    await rows();
    assert.deepEqual(
      flow.errors.map(({ error }) => error.message),
      [],
    );
    assert.deepEqual(
      (await rows()).map(({ source }) => source).filter((source) => source !== 'rs80/1'),
      [],
    );
  });

  it('still refuses what is not ours, and a mistyped command', async () => {
    await start(consumers);
    const device = { model: 'rs80', unit: 1, name: '', simulated: false };
    const strangers = [
      { topic: 'rs80/1', payload: 5 },
      { topic: 'rs80/1', device, payload: '{"point":"trip.overcurrent1","value":true}' },
      { topic: 'rs80/1', device, payload: { value: true } },
      { topic: 'rs80/1', device, command: 'readAll', payload: { value: true } },
      { topic: 'rs80/1', device, payload: [{ point: 'trip.overcurrent1', value: true }] },
      { topic: 'rs80/1', device, command: 'acknowlege', payload: { id: 'x', point: 'x' } },
    ];
    for (const msg of strangers) {
      await sendToAll(msg);
      const refusals = flow.errors.splice(0).map(({ error }) => `${error.source.id} ${error.code}`);
      const expected = ALL.filter((id) => id !== 'screen').map((id) => `${id} BAD_INPUT`);
      assert.deepEqual(refusals.sort(), expected.sort(), JSON.stringify(msg));
    }
  });

  it('takes a flow’s own event for an event, whatever else it holds', async () => {
    await start(consumers);
    const extras = [{ quality: 'good' }, { quality: 'offline' }, { id: 'x', time: null }, { type: 'gap' }];
    for (const [index, extra] of extras.entries()) {
      const payload = { point: `fuel${index}`, value: true, severity: 'warning', ...extra };
      await sendToAll({ topic: 'diesel', payload });
    }
    const ids = extras.map((_, index) => `diesel/fuel${index}`);
    assert.deepEqual((await rows()).map(({ id }) => id).sort(), ids);
    assert.deepEqual((await logged()).map(({ device, point }) => `${device}/${point}`).sort(), ids);
    assert.deepEqual([published('event').length, published('state'), flow.output('points', 1)], [4, [], []]);
    assert.deepEqual([(await askScreen(flow, 'devices')).payload, flow.errors], [[], []]);
  });

  it('keeps a journal’s gap and each record of a `readAll`', async () => {
    await start(consumers);
    const from = { topic: 'rs80/1', device: { model: 'rs80', unit: 1, name: '', simulated: false } };
    const gap = { type: 'gap', reason: 'overwritten', id: null, label: 'Lost' };
    const load = (number) => ({ id: `rs80-1-1-loads-000000000000000${number}`, time: null, label: 'Load' });
    await sendToAll({ ...from, journal: 'faults', payload: gap });
    await sendToAll({ ...from, journal: 'loads', payload: gap });
    await sendToAll({ ...from, journal: 'loads', command: 'readAll', payload: [load(1), load(2)] });
    assert.deepEqual(flow.errors, []);
    assert.deepEqual(
      (await logged()).map(({ kind, device, point, value, severity }) => [
        kind,
        device,
        point,
        value,
        severity,
      ]),
      [
        ['record', 'rs80/1', null, null, null],
        ['record', 'rs80/1', null, null, null],
        ['event', 'rs80/1', 'gap', 'overwritten', 'info'],
        ['event', 'rs80/1', 'gap', 'overwritten', 'warning'],
      ],
    );
    assert.deepEqual(
      published('event').map(({ topic, payload: { payload } }) => [topic, payload.point, payload.severity]),
      ['warning', 'info'].map((severity) => ['substation/north/event/rs80/1/gap', 'gap', severity]),
    );
    assert.deepEqual(
      (await rows()).map(({ id, count }) => [id, count]),
      [['rs80/1/gap', 1]],
    );
    assert.equal(published('record').length, 2);
  });

  it('calls a point by the name that the relay holds for it', async () => {
    const alarms = { ...consumers[0], rules: [{ point: 'inputs.di2' }] };
    await start([
      alarms,
      ...consumers.slice(1),
      { ...relay, allowWrite: true, emit: 'change', deadband: 100 },
      simulator,
    ]);
    await flow.message('relay', 1);
    await flow.ask('relay', { command: 'writeSettings', payload: { 'names.inputs.di2': 'Door' } }, 3);
    await flow.message('points', 1, ({ point }) => point.point === 'inputs.di2' && point.label === 'Door');
    await flow.ask('sim', { payload: { 'inputs.di2': true } }, 1);
    const { payload: row } = await flow.message('alarms', 2);
    const [{ key }] = (await askScreen(flow, 'devices')).payload;
    const { readings } = (await askScreen(flow, 'device', { key })).payload;
    const { points } = await flow.route('buses/bus/rs80/1');
    const labels = [
      row.label,
      (await logged({ text: 'inputs.di2' }))[0].label,
      ...[readings, points].map((list) => list.find(({ path }) => path === 'inputs.di2').label),
      published('state').at(-1).payload.device.points['inputs.di2'].label,
    ];
    assert.deepEqual(labels, Array(5).fill('Door'));
  });

  it('keeps apart the devices that a flow makes of one, and takes a record of the flow’s own', async () => {
    await start(consumers);
    const device = { model: 'rs80', unit: 1, name: '', simulated: false };
    for (const [topic, value] of Object.entries({ east: 1, west: 2 })) {
      await sendToAll({ topic, deviceNode: 'x', payload: { quality: 'good', value } });
      await sendToAll({ topic: `bay-${topic}`, deviceNode: 'y', device, payload: { quality: 'good' } });
    }
    await sendToAll({ topic: 'work', payload: { id: 'order-7', type: 'cancelled' } });
    const own = flow.output('points', 1).filter(({ point }) => point.point === 'value');
    assert.deepEqual(
      own.map(({ topic, payload }) => `${topic} ${payload}`),
      ['east/value 1', 'west/value 2'],
    );
    assert.equal((await askScreen(flow, 'devices')).payload.length, 4);
    assert.deepEqual(
      (await logged()).map(({ kind, value }) => [kind, value]),
      [['record', 'cancelled']],
    );
  });

  it('may be a second alarm list, which repeats each row of the first', async () => {
    const rules = [100, 200].map((limit) => ({ point: 'ia', when: 'above', limit }));
    await start([...consumers, { id: 'first', type: 'substation-alarms', rules, wires: [[], ['alarms']] }]);
    for (const ia of [250, 150]) flow.send('first', { topic: 'bay', payload: { quality: 'good', ia } });
    await flow.message('alarms', 2, ({ payload }) => payload.transition === 'cleared');
    assert.deepEqual(
      (await rows()).map(({ id, active }) => [id, active]),
      [
        ['bay@list/ia/above/100', true],
        ['bay@list/ia/above/200', false],
      ],
    );
  });

  it('stops showing values when their node stops', async () => {
    await start([...consumers, relay]);
    await flow.message('points', 1);
    await flow.deploy([bus, ...consumers, { ...relay, d: true }], 'nodes');
    const { point } = await flow.message('points', 1, (msg) => msg.point.quality === 'offline');
    assert.equal(point.value, null);
    assert.deepEqual((await askScreen(flow, 'devices')).payload, []);
  });

  it('stops showing values when their site is lost', async () => {
    await start(consumers);
    const state = { quality: 'good', primary: { ia: 5, ib: 6, ic: 7 } };
    const device = { model: 'rs80', unit: 1, name: '', simulated: false };
    const bay = async () => (await askScreen(flow, 'devices')).payload.map((view) => view.bay.current);
    const site = (value) => ({ site: 'south', topic: 'quality', payload: { point: 'quality', value } });
    await sendToAll({ site: 'south', topic: 'rs80/1', device, payload: state });
    assert.deepEqual(await bay(), [7]);
    await sendToAll(site('offline'));
    assert.deepEqual([await bay(), flow.output('points', 1).at(-1).point.quality], [[null], 'offline']);
    await sendToAll(site('good'));
    assert.deepEqual(await bay(), [null]);
    await sendToAll({ site: 'south', topic: 'rs80/1', device, payload: state });
    assert.deepEqual(await bay(), [7]);
  });
});
