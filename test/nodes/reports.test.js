const assert = require('node:assert/strict');
const { Flow } = require('../support/flow');
const { eventually } = require('../support/wait');

const NODES = [
  { id: 'bus', type: 'substation-bus', transport: 'simulator', language: 'ru' },
  { id: 's', type: 'substation-simulator', bus: 'bus' },
  { id: 'r', type: 'rs80', bus: 'bus', interval: 50 },
];

describe('reports from a device node', () => {
  afterEach(Flow.stop);

  it('tell of the fault whose event a flow got, in the language asked for', async () => {
    const flow = await Flow.start(NODES);
    const ask = (msg) => flow.ask('r', { command: 'faultReport', ...msg }, 3);
    assert.match((await ask({ payload: Date.now() })).error.message, /holds no trip/);
    flow.send('s', { command: 'fault', payload: { stage: 'instantaneous1' } });
    const event = () => flow.output('r', 2).find(({ payload }) => payload.point === 'fault');
    await eventually(event);
    const { id, time } = event().payload.record;
    const { payload } = await ask({ payload: id });
    assert.deepEqual([payload.id, payload.time], [id, time]);
    assert.match(payload.html, /Протокол аварии[^]*Имитируемое устройство[^]*ТО1 работа/);
    const english = await ask({ payload: { id, waveform: false }, language: 'en-US' });
    assert.match(english.payload.html, /Instantaneous 1 trip[^]*was not asked for/);
    assert.equal((await ask({ language: 'de' })).error.code, 'BAD_INPUT');
  });

  it('print the device or a backup, and compare either', async () => {
    const flow = await Flow.start(NODES);
    const ask = (command, payload, more) => flow.ask('r', { command, payload, ...more }, 3);
    const file = (delay) => Buffer.from(JSON.stringify({ overcurrent1: { delay } }));
    assert.match((await ask('settingSheet', Date.now())).payload.filename, /^rs80-1_settings_[\d-]+\.html$/);
    assert.match((await ask('settingSheet', file(9.87))).payload.html, /9,87/);
    assert.equal((await ask('settingComparison', file(0.3))).payload.differences, 0);
    const { payload } = await ask('settingComparison', [file(1), file(2)], { titles: ['May', 'June'] });
    assert.equal(payload.differences, 1);
    assert.match(payload.html, /May.*June/);
    assert.match((await ask('settingComparison')).error.message, /holds 0 backups/);
  });
});
