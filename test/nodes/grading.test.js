const assert = require('node:assert/strict');
const { Flow } = require('../support/flow');
const { tempFolder } = require('../support/temp-folder');

/** Two buses with the same unit numbers. The third has no station. */
const NODES = [
  {
    ...{ id: 'station', type: 'substation-station', name: 'North', language: 'ru' },
    sheet: 'name,kind,relay\nВвод 1,incomer,in\nФ.1,feeder,out',
  },
  { id: 'bays', type: 'substation-bays', station: 'station' },
  ...['in', 'out', 'alone'].flatMap((id) => [
    {
      id: `${id}-bus`,
      type: 'substation-bus',
      transport: 'simulator',
      station: id === 'alone' ? '' : 'station',
    },
    { id, type: 'rs80', bus: `${id}-bus`, topic: id, allowWrite: true, closedInput: 'di1' },
  ]),
  { id: 'twin', type: 'rs80', bus: 'out-bus', topic: 'twin', allowWrite: true },
];
const OFF = Object.fromEntries(
  ['overcurrent2', 'instantaneous1', 'instantaneous2', 'earthFault1', 'earthFault2'].map((stage) => [
    stage,
    { enabled: false },
  ]),
);

describe('grading in a flow', () => {
  afterEach(Flow.stop);
  const folder = tempFolder();

  it('is reported by the station’s node, and warned of by every node of a relay', async () => {
    const flow = await Flow.start(NODES, { userDir: folder.path });
    const write = async (id, payload, more) =>
      (await flow.ask(id, { command: 'writeSettings', payload, ...more }, 3)).payload;
    const report = (more) => flow.ask('bays', { command: 'settingReport', payload: Date.now(), ...more }, 3);

    assert.equal(
      (await write('in', { ...OFF, 'ratios.ct': 200, 'overcurrent1.delay': 2 })).warnings,
      undefined,
    );
    assert.deepEqual((await report()).payload.findings, []);

    await write('in', { 'ratios.ct': 40, 'overcurrent1.delay': 0.3 });
    const slow = { ...OFF, overcurrent1: { pickup: 40, delay: 5 } };
    for (const [id, more] of [['twin', { dryRun: true }], ['out']]) {
      const { warnings } = await write(id, slow, more);
      assert.equal(warnings.length, 1);
      assert.match(warnings[0].message, /“Ф.1” is not graded under “Ввод 1”.*300\sA to 1600\sA/);
    }
    assert.deepEqual(Object.keys(await write('alone', slow)), ['changes']);

    const { payload } = await report();
    assert.match(payload.filename, /^station_settings_[\d-]+\.html$/);
    assert.match(payload.html, /Отчёт об уставках.*North[^]*Нет селективности между «Ф.1» и «Ввод 1»/);
    assert.match((await report({ language: 'en-US' })).payload.findings[0].message, /not graded/);
    assert.equal((await report({ payload: '{"margin":"0,4"}' })).payload.margin, 0.4);
    assert.match((await report({ payload: { margin: 300 } })).error.message, /"margin"/);
  });
});
