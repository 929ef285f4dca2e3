const assert = require('node:assert/strict');
const { mkdirSync, readdirSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { Flow } = require('../support/flow');
const { tempFolder } = require('../support/temp-folder');
const { eventually } = require('../support/wait');

const BATTERY = 'rs80/1/health/batteryLow';
const EVENTS_ONLY = [[], ['alarms']];

function nodes({ wires = EVENTS_ONLY, relay, alarms } = {}) {
  return [
    { id: 'bus', type: 'substation-bus', transport: 'simulator', baudRate: 115200, timeout: 50 },
    { id: 'relay', type: 'rs80', name: 'Feeder', bus: 'bus', interval: 50, wires, ...relay },
    { id: 'sim', type: 'substation-simulator', bus: 'bus', model: 'rs80' },
    { id: 'alarms', type: 'substation-alarms', ...alarms },
  ];
}

describe('substation-alarms', () => {
  const folder = tempFolder();
  let flow;
  const start = async (config) => (flow = await Flow.start(config, { userDir: folder.path }));
  afterEach(() => Flow.stop());

  const battery = (isLow) => flow.ask('sim', { payload: { 'health.batteryLow': isLow } }, 1);
  /** Waits until the newest list has this row. */
  const row = (id, fields) =>
    eventually(() => {
      const rows = flow.output('alarms', 1).at(-1)?.payload ?? [];
      return rows.find((other) =>
        Object.entries({ id, ...fields }).every(([key, value]) => other[key] === value),
      );
    });
  async function startWithAlarm(config = nodes()) {
    await start(config);
    await battery(true);
    await row(BATTERY, { state: 'unacknowledged' });
  }

  it('sends the list, each transition and the counts, and answers a command with the list', async () => {
    await startWithAlarm();
    const raised = await flow.message('alarms', 2, (msg) => msg.payload.id === BATTERY);
    assert.deepEqual([raised.topic, raised.payload.label], ['alarms/raised', 'Battery low']);
    assert.deepEqual(raised.device, { model: 'rs80', unit: 1, name: 'Feeder', simulated: true });
    assert.equal((await flow.message('alarms', 3, (msg) => msg.payload.horn)).topic, 'alarms/counts');
    await flow.status('alarms', ({ fill, text }) => fill === 'red' && text === '2 active, 2 unacknowledged');

    const reply = await flow.ask('alarms', { command: 'acknowledge', payload: 'all' }, 1);
    assert.deepEqual([reply.topic, reply.payload[0].state], ['alarms', 'acknowledged']);
    assert.deepEqual(reply.device, { model: null, unit: null, name: '', simulated: true });
    await battery(false);
    await eventually(() => flow.output('alarms', 3).at(-1).payload.total === 0);
  });

  it('takes the state that answers a read', async () => {
    const rules = [{ point: 'primary.ia', when: 'above', limit: 1 }];
    await start(nodes({ wires: [['alarms']], relay: { interval: 0 }, alarms: { rules } }));
    flow.send('relay', { command: 'read' });
    await row('rs80/1/primary/ia/above/1', { active: true });
    assert.deepEqual(flow.errors, []);
  });

  for (const [name, wires] of Object.entries({ events: EVENTS_ONLY, states: [['alarms']] })) {
    it(`shows as cleared what cleared while Node-RED was down, from ${name} alone`, async () => {
      await startWithAlarm(nodes({ wires }));
      await Flow.stop();
      await start(nodes({ wires }));
      await row(BATTERY, { state: 'cleared', stale: false, count: 1 });
    });
  }

  it('confirms what still stands when it is deployed alone, though no event repeats it', async () => {
    await startWithAlarm();
    const events = flow.output('relay', 2).length;
    await flow.deploy(
      nodes({ alarms: { rules: [{ point: 'health.batteryLow', label: 'Renamed' }] } }),
      'nodes',
    );
    await row(BATTERY, { state: 'unacknowledged', stale: false, count: 1, label: 'Renamed' });
    assert.equal(flow.output('relay', 2).length, events);
  });

  it('clears "offline" when the device node is deployed alone and finds its device', async () => {
    await start(nodes());
    await flow.ask('sim', { command: 'offline' }, 1);
    await row('rs80/1/quality', { active: true });
    await flow.deploy(nodes({ relay: { d: true } }), 'nodes');
    await row('rs80/1/quality', { active: true, stale: true });
    await flow.ask('sim', { command: 'online' }, 1);
    await flow.deploy(nodes(), 'nodes');
    await row('rs80/1/quality', { state: 'cleared', stale: false });
  });

  it('keeps an offline device’s alarm stale across a deploy', async () => {
    await startWithAlarm();
    await flow.ask('sim', { command: 'offline' }, 1);
    await row(BATTERY, { stale: true });
    await flow.deploy(nodes({ alarms: { topic: 'renamed' } }), 'nodes');
    await flow.message('alarms', 1, (msg) => msg.topic === 'renamed');
    await row('rs80/1/quality', { active: true, stale: false });
    await row(BATTERY, { active: true, stale: true });
  });

  it('keeps an event that is on its way when a deploy stops it', async () => {
    const alarms = { id: 'alarms', type: 'substation-alarms' };
    await start([alarms]);
    const node = flow.node('alarms');
    // Ahead of its own handler, as a message that Node-RED has routed and not yet delivered.
    node._closeCallbacks.unshift(() => {
      setImmediate(() =>
        node.receive({ topic: 'late', payload: { point: 'trip', value: true, severity: 'alarm' } }),
      );
    });
    await flow.deploy([{ ...alarms, topic: 'renamed' }], 'nodes');
    await row('late/trip', { acknowledged: false });
  });

  it('makes a few lists of a flood, and tells of every alarm in it', async () => {
    await start([{ id: 'alarms', type: 'substation-alarms' }]);
    for (let count = 0; count < 800; count++) {
      flow.send('alarms', {
        topic: 'flood',
        payload: { point: `p${count}`, value: true, severity: 'alarm' },
      });
    }
    await flow.message('alarms', 3, (msg) => msg.payload.total === 800);
    await eventually(() => flow.output('alarms', 2).length === 800);
    assert.ok(flow.output('alarms', 1).length < 10);
  });

  it('says that its file is damaged, and works on', async () => {
    mkdirSync(join(folder.path, 'substation/substation-alarms'), { recursive: true });
    writeFileSync(join(folder.path, 'substation/substation-alarms/alarms.json'), '{"version":1,"data":[{}]}');
    await startWithAlarm();
    assert.equal((await flow.error()).error.code, 'STORAGE');
  });

  it('takes its file with it when it is deleted', async () => {
    await startWithAlarm();
    await flow.deploy(nodes({ wires: [] }).slice(0, -1));
    assert.deepEqual(readdirSync(join(folder.path, 'substation/substation-alarms')), []);
  });

  it('warns of a rule that can never apply', async () => {
    const rules = [
      ...['inputs.di2', 'quality', 'pulses.*', 'input.di2', 'primary.ia'].map((point) => ({ point })),
      ...['channels.*.value', 'counters.faults', 'inputs.di2'].map((point) => ({
        point,
        when: 'above',
        limit: 1,
      })),
    ];
    await start([{ id: 'alarms', type: 'substation-alarms', rules }]);
    assert.deepEqual(
      flow.logged('warn').map((text) => /Rule (\d) fits no device/.exec(text)[1]),
      ['4', '5', '8'],
    );
  });

  it('names a bad rule and a bad input', async () => {
    await start([
      { id: 'alarms', type: 'substation-alarms' },
      { id: 'bad', type: 'substation-alarms', rules: [{ point: 'angle', when: 'above' }] },
    ]);
    assert.match(
      (await flow.error((msg) => msg.error.code === 'BAD_CONFIG')).error.message,
      /rule 1.*"limit"/,
    );
    const { error } = await flow.ask('alarms', { payload: 42 }, 1);
    assert.equal(error.code, 'BAD_INPUT');
    assert.match(error.message, /42 is neither an event nor a state/);
  });
});
