const assert = require('node:assert/strict');
const { faultReport, readFault } = require('#src/index');
const { Rig } = require('../support/rig');
const { CODES, recording, relayWith, short, trip } = require('./faults');
const { lacking, rowsOf } = require('./support');

describe('the fault report', () => {
  const reclosed = [trip(0), short(2, CODES.operated), trip(2.4), short(2.45, CODES.failed)];

  it('tells the trip, its setting, the reclosure and the times of its own waveform', async () => {
    const { read, ids } = relayWith(reclosed, [recording(0), recording(2.4)]);
    const report = faultReport(await read({ id: (await ids())[0] }));
    assert.deepEqual(
      lacking(report, [
        'Relay’s time | 2025-11-30 10:00:00.000 UTC+02:00',
        'Protection | Overcurrent 1 trip',
        'Phases | A–B',
        'To earth (waveform) | no',
        'Pickup, prim. / sec. | 200 A / 5 A',
        'Set delay | 0.3 s, very inverse',
        'Operate time | 0.31 s',
        'Inputs and relays on | DI1, KL1',
        'Serial number | 77',
        'Primary | 740 | 736 | 80 | 37.5 | 42',
        'Secondary | 18.5 | 18.4 | 2 | 1.25 | 0.7',
        'Pickup to trip | 90 ms',
        'The fault lasted | 150 ms',
        '2025-11-30 10:00:02.000 | +2 s | Autoreclose 1 operated |  | ',
        '2025-11-30 10:00:02.400 | +2.4 s | Overcurrent 1 trip | A–B | 740 / 736 / 80 / 37.5',
        '2025-11-30 10:00:02.450 | +2.45 s | Autoreclose 1 unsuccessful |  | ',
      ]),
      [],
    );
    assert.match(report.html, /<svg.*2025-11-30 10:00:00.000/);
    assert.match(report.filename, /^2025-11-30_10-00-00-000_\w{8}_report\.html$/);
  });

  it('is in Russian throughout, and scales an earth-fault pickup by its own CT', async () => {
    const report = faultReport(await relayWith([trip(0, CODES.earthFault1)]).read(), 'ru');
    const wanted = [
      'Защита | ЗНЗ1 работа',
      'Уставка, перв. / втор. | 150 А / 5 А',
      'Выдержка времени | 0,3 с',
    ];
    assert.deepEqual(lacking(report, wanted), []);
    assert.doesNotMatch(report.html.split('<body>')[1].replace(/<[^>]*>/g, ' '), /[a-z]{3}/);
  });

  for (const [scenario, records, count] of [
    ['two trips a minute apart', [trip(0), trip(60)], 1],
    ['two trips of one stage in a second', [trip(0), trip(0.5)], 1],
    ['a slower stage on the same fault', [trip(0), trip(1.2, CODES.overcurrent2, 150)], 2],
    ['a trip after a successful reclosure', [trip(0), short(2, 16), short(32, CODES.succeeded), trip(40)], 1],
    ['a reclosure an hour after a trip', [trip(0), short(3600, CODES.operated)], 1],
    ['two shots', [...reclosed, short(22, 20), short(52, 23)], 6],
    ['a reclosure an hour after load shedding', [short(0, 33), short(3600, 24), short(3630, 27)], 3],
  ]) {
    it(`finds ${count} records in the newest fault of ${scenario}`, async () => {
      assert.equal((await relayWith(records).read()).steps.length, count);
    });
  }

  it('takes the id of any record of a fault', async () => {
    const { read, ids } = relayWith([...reclosed, trip(600)], [recording(0), recording(2.4)]);
    const [first, shot, second] = await ids();
    assert.equal((await read({ id: shot })).main.id, first);
    const { main, waveform } = await read({ id: second });
    assert.deepEqual([main.id, waveform.header.time], [second, main.time]);
    await assert.rejects(read({ id: 'other' }), { code: 'BAD_INPUT', message: /no record/ });
    await assert.rejects(relayWith([]).read(), { code: 'BAD_INPUT', message: /no trip/ });
  });

  it('never shows the waveform of another fault', async () => {
    const report = faultReport(await relayWith([trip(0), trip(5)], [recording(0), recording(9)]).read());
    assert.equal(report.hasWaveform, false);
    assert.match(report.html, /holds no waveform of this fault/);
  });

  it('shows a recording that the pickup started, though it ends before the trip', async () => {
    const report = faultReport(await relayWith([trip(3, 1, 300)], [recording(0)]).read());
    assert.equal(report.hasWaveform, true);
    assert.ok(!rowsOf(report).some((row) => row.startsWith('Pickup to trip')), 'times of another trip');
  });

  it('comes without a waveform that cannot be read, and says why', async () => {
    const { scene, read } = relayWith([trip(0)], [recording(0)]);
    scene.onRequest = (pdu) => pdu[0] === 0x41 && pdu[1] > 0;
    assert.match(faultReport(await read()).html, /The waveform could not be read: \w/);
  });

  it('warns that a saturated CT reads low', async () => {
    const clipped = recording(0, (counts) => Math.max(-900, Math.min(900, counts)));
    assert.match(faultReport(await relayWith([trip(0)], [clipped]).read()).html, /saturation.*low: Ia/);
  });

  it('keeps the relay’s names as text, and only reads', async () => {
    const rig = new Rig();
    const { device, simulated } = rig.simulate('rs80');
    simulated.put(device.model.settings.fields.names.feeder, '<img src=x>"&');
    simulated.fault({});
    await rig.clock.advance(5000);
    const report = faultReport(await rig.run(readFault(device)));
    assert.deepEqual(lacking(report, ['Station | ПС Северная', 'Feeder | <img src=x>"&']), []);
    assert.doesNotMatch(report.html, /<img|<script|href=|url\(/);
    assert.match(report.filename, /^[\w.-]+$/);
    assert.deepEqual([...new Set(rig.requests.map(({ pdu }) => pdu[0]))].sort(), [3, 0x20, 0x41]);
  });
});
