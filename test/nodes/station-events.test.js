const assert = require('node:assert/strict');
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Flow } = require('../support/flow');
const { tempFolder } = require('../support/temp-folder');
const { eventually } = require('../support/wait');

const UNITS = [1, 2, 3];
const ROW = 'line/bus/quality';

function nodes({ station = 'station', wires = [['alarms'], ['alarms', 'log']], interval = 50 } = {}) {
  const line = { transport: 'simulator', baudRate: 115200, timeout: 50, retries: 0 };
  return [
    { id: 'bus', type: 'substation-bus', name: 'RS-485', station, ...line },
    { id: 'station', type: 'substation-station', sheet: 'name\nFeeder 1' },
    ...UNITS.flatMap((unit) => [
      { id: `relay${unit}`, type: 'rs80', name: `Feeder ${unit}`, bus: 'bus', unit, interval, wires },
      { id: `sim${unit}`, type: 'substation-simulator', bus: 'bus', model: 'rs80', unit },
    ]),
    { id: 'meter', type: 'rs83c', bus: 'bus', unit: 4, interval, wires },
    { id: 'sim4', type: 'substation-simulator', bus: 'bus', model: 'rs83c', unit: 4 },
    { id: 'alarms', type: 'substation-alarms' },
    { id: 'log', type: 'substation-log' },
  ];
}

describe('the device nodes of a station', () => {
  const folder = tempFolder();
  let flow;
  afterEach(() => Flow.stop());

  const told = () => flow.output('alarms', 2).map(({ payload }) => `${payload.transition} ${payload.id}`);
  const rows = () => flow.output('alarms', 1).at(-1)?.payload ?? [];
  const toAll = (command) => [...UNITS, 4].forEach((unit) => flow.send(`sim${unit}`, { command }));
  const allAre = (quality) =>
    eventually(() =>
      ['relay1', 'relay2', 'relay3', 'meter'].every(
        (id) => flow.output(id, 1).at(-1)?.payload.quality === quality,
      ),
    );
  async function start(config) {
    flow = await Flow.start(config, { userDir: folder.path });
    await allAre('good');
  }

  it('give one row for a lost line, which stays acknowledged through a deploy of the nodes', async () => {
    const wires = [[], ['alarms']];
    await start(nodes({ wires }));
    toAll('offline');
    await allAre('offline');
    const { payload } = await flow.message('alarms', 2);
    const label = 'Communication line lost: Feeder 1, Feeder 2, Feeder 3, rs83c/4';
    assert.deepEqual([payload.name, payload.label, payload.simulated], ['RS-485', label, true]);

    await flow.ask('alarms', { command: 'acknowledge' }, 1);
    flow.output('relay1', 1).length = 0;
    await flow.deploy(nodes({ wires, interval: 60 }), 'nodes');
    await flow.message('relay1', 1, ({ device }) => device.line?.isLost);
    await eventually(() => rows()[0]?.stale === false);
    toAll('online');
    await allAre('good');
    await eventually(() => rows().length === 0);
    assert.deepEqual(told(), [`raised ${ROW}`, `acknowledged ${ROW}`, `cleared ${ROW}`]);
  });

  it('report a changed setting to the list and the log', async () => {
    await start(nodes());
    const file = join(folder.path, 'substation/rs83c/meter.json');
    await eventually(() => existsSync(file) && /"readAt":\s*[1-9]/.test(readFileSync(file, 'utf8')));
    flow.send('sim4', { command: 'setSettings', payload: { 'currents.i1.delay': 3 } });
    const { topic, payload } = await flow.message('meter', 2, (msg) => msg.payload.severity === 'warning');
    assert.deepEqual([topic, payload.value], ['rs83c/4/settings/currents/i1/delay', 3]);
    await eventually(() => rows().some(({ label }) => label === payload.label));
    const { payload: found } = await flow.ask(
      'log',
      { command: 'query', payload: { text: 'Setting changed' } },
      1,
    );
    assert.match(JSON.stringify(found), /→ 3/);
    await flow.ask('alarms', { command: 'acknowledge' }, 1);
    await eventually(() => rows().length === 0);
  });

  it('give a row each, and say nothing of the line, on a bus without a station', async () => {
    await start(nodes({ station: '' }));
    toAll('offline');
    await eventually(() => told().length === 4);
    const sent = [...flow.output('relay1', 1), ...flow.output('relay1', 2)];
    assert.ok(sent.every(({ device, payload }) => !('line' in device) && !('line' in payload)));
  });
});
