const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Bench, isWrite } = require('./bench');

const OVERCURRENT1 = 0x0100;
const RECLOSURE = 0x4000;
/** Overcurrent 1 at 20 A and 0.1 s opens the breaker through KL1, and KL2 closes it. */
const FEEDER = { 0x100: [1, 0, 2000, 10], 0xa3: [0, OVERCURRENT1], 0xab: [1, RECLOSURE] };
const feeder = (holding, config) => new Bench('rs80', { holding: { ...FEEDER, ...holding }, ...config });
const compare = (bench, settings) => bench.rig.run(bench.commander.compareSettings(settings));
const warned = ({ warnings = [] }) => warnings.map(({ path }) => path);

describe('the safe order on a РС80', () => {
  it('lengthens the delay before it lowers the pickup, and the reverse on the way back', async () => {
    const bench = feeder();
    await bench.write({ overcurrent1: { pickup: 5, delay: 2 } });
    await bench.write({ overcurrent1: { pickup: 20, delay: 0.1 } });
    assert.deepEqual(bench.writes, ['06 01 03 00 C8', '06 01 02 01 F4', '06 01 02 07 D0', '06 01 03 00 0A']);
  });

  it('does not lower the pickup if the delay was confirmed and did not take', async () => {
    const bench = feeder();
    bench.peer.intercept = (pdu) => (isWrite(pdu) ? pdu : undefined);
    await assert.rejects(bench.write({ overcurrent1: { pickup: 5, delay: 2 } }), { code: 'VERIFY_FAILED' });
    assert.deepEqual(bench.writes, ['06 01 03 00 C8']);
  });

  it('has the trip on KL3 before it leaves KL1, and KL1 empty before it closes', async () => {
    const bench = feeder();
    await bench.write({
      relays: {
        kl1: { action: 'breakerClose', signals: 'autoreclose' },
        kl3: { signals: 'overcurrent1Trip' },
      },
    });
    assert.deepEqual(bench.writes, ['06 00 B4 01 00', '06 00 A4 00 00', '06 00 A3 00 01', '06 00 A4 40 00']);
  });

  it('keeps both paths while two relays exchange their stages', async () => {
    const bench = feeder({ 0xb4: 0x0200 });
    await bench.write({
      'relays.kl1.signals': 'instantaneous1Trip',
      'relays.kl3.signals': 'overcurrent1Trip',
    });
    assert.deepEqual(bench.writes, ['06 00 A4 03 00', '06 00 B4 01 00', '06 00 A4 02 00']);
  });

  it('takes a stage off the breaker before it becomes a sensitive signal', async () => {
    const bench = feeder();
    await bench.write({ 'overcurrent1.pickup': 1, 'relays.kl1.signals': [] });
    assert.deepEqual(bench.writes, ['06 00 A4 00 00', '06 01 02 00 64']);
  });

  it('has one stage take over before the other lets go', async () => {
    const bench = feeder({ 0xa4: 0x0180, 0x100: [1, 0, 1000, 50], 0x110: [1, 0, 2000, 40] });
    await bench.write({ overcurrent1: { pickup: 5, delay: 2 }, overcurrent2: { pickup: 10, delay: 0.5 } });
    assert.deepEqual(bench.writes.slice(0, 2), ['06 01 13 00 32', '06 01 12 03 E8']);
  });

  it('goes from a start on 3I0 to one on 3U0 through both, never through neither', async () => {
    const bench = feeder({ 0x140: [1, 0, 20, 30, 0, 1], 0x14c: 15 });
    await bench.write({ earthFault1: { startsOnCurrent: false, startsOnVoltage: true } });
    assert.deepEqual(bench.writes, ['06 01 4B 00 01', '06 01 45 00 00']);
  });

  it('refuses where there is none, and names the two steps', async () => {
    const bench = feeder({ 0x101: 1 });
    const settings = { overcurrent1: { enabled: true, blockedBy: 'di2', curve: 'veryInverse' } };
    const { changes, warnings } = await compare(bench, settings);
    assert.deepEqual([changes.length, /no safe order/.test(warnings[0].message)], [2, true]);
    await assert.rejects(bench.write(settings), {
      code: 'NOT_ALLOWED',
      message: /Nothing was written.*First send \{"overcurrent1.enabled":false\}/,
    });
    assert.deepEqual([bench.writes, bench.audit[0].value], [[], 'refused']);
  });
});

describe('the safe order on the other models', () => {
  it('lengthens the delay of a РС83-C’s channel before it lowers the pickup', async () => {
    const bench = new Bench('rs83c', { holding: { 0x100: [200, 0, 10] } });
    await bench.write({ currents: { i1: { pickup: 0.05, delay: 2 } } });
    assert.deepEqual(bench.writes, ['06 01 02 00 C8', '06 01 00 00 32']);
  });

  it('takes an Альфалог’s alarm from high 80 to low 20 through off', async () => {
    const bench = new Bench('alfalog', { byteOrder: 'ABCD', holding: { 0x259: [1, 0, 0, 0, 80, 1] } });
    await bench.write({ 'channels.ch1.alarm1': { type: 'low', setpoint: 20 } });
    assert.deepEqual(bench.writes, ['06 02 59 00 00', '10 02 5C 00 02 04 00 00 00 14', '06 02 59 00 02']);
  });

  it('changes a setpoint of the recorder in one request', async () => {
    const bench = new Bench('recorder4ch', { byteOrder: 'ABCD', holding: { 680: [0x0100, 0, 0x42a0, 0] } });
    await bench.write({ 'setpoints.sp1': { channel: 'ch2', type: 'below', value: 20 } });
    assert.deepEqual(bench.writes, ['10 02 A8 00 04 08 01 01 01 00 41 A0 00 00']);
  });
});

describe('the review of a РС80’s settings', () => {
  it('refuses to have a trip close the breaker, but lets such a relay be put right', async () => {
    const bench = feeder();
    await assert.rejects(bench.write({ 'relays.kl1.action': 'breakerClose' }), {
      code: 'BAD_INPUT',
      message: /"overcurrent1" is on, but its trip would close the breaker/,
    });
    assert.deepEqual(bench.writes, []);
    bench.peer.set('holding', 0xa3, 1);
    assert.equal((await bench.write({ 'overcurrent1.pickup': 9 })).changes.length, 1);
    assert.deepEqual(warned(await bench.write({ 'relays.kl1.action': 'breakerOpen' })), []);
  });

  it('warns of what is odd, in a comparison and in a write', async () => {
    const bench = feeder();
    const settings = { instantaneous1: { enabled: true, pickup: 10 } };
    const expected = ['instantaneous1.enabled', 'instantaneous1.pickup'];
    assert.deepEqual(warned(await compare(bench, settings)), expected);
    assert.deepEqual(warned(await bench.write(settings, { dryRun: true })), expected);
    assert.deepEqual(warned(await bench.write(settings)), expected);
    assert.deepEqual(warned(bench.audit[0].detail), expected);
    assert.deepEqual(warned(await bench.write({ 'ratios.ct': 40 })), []);
  });

  it('with interlocks, leaves no stage on without the path that it had', async () => {
    const bench = feeder({}, { interlocks: true });
    const settings = { relays: { kl1: { signals: [] }, kl4: { signals: 'overcurrent1Trip' } } };
    await assert.rejects(bench.write(settings), { code: 'NOT_ALLOWED', cause: { interlock: 'tripPath' } });
    assert.deepEqual(bench.writes, []);
    await bench.write(settings, { override: true });
    assert.deepEqual(bench.audit[1].detail.overridden, ['tripPath']);
    for (const other of [{ 'overcurrent1.enabled': false }, { 'relays.deshunt.signals': 'overcurrent1Trip' }])
      await feeder({}, { interlocks: true }).write({ ...settings, ...other });
    await bench.write({ 'overcurrent2.enabled': true });
  });
});

describe('the origin of a backup', () => {
  const relay = (serialNumber, config) => feeder({ 0x0d: serialNumber, 0x50: serialNumber }, config);

  it('is in the reply and the audit trail when it is another relay', async () => {
    const backup = await relay(707, { unit: 7 }).read();
    assert.deepEqual(backup.backup, { format: 1, model: 'rs80', serialNumber: 707, unit: 7 });
    const bench = relay(808, { unit: 8 });
    assert.deepEqual(warned(await compare(bench, backup)), ['backup.serialNumber']);
    for (const count of [1, 0]) {
      const { changes, otherDevice, warnings } = await bench.write(backup);
      assert.deepEqual([changes.length, otherDevice], [count, { serialNumber: 707, unit: 7 }]);
      assert.match(warnings[0].message, /another device’s backup.*707 at unit 7.*808/);
      assert.deepEqual(bench.audit.pop().detail.otherDevice, otherDevice);
    }
  });

  it('must be this relay with interlocks, at whichever unit, unless that is overridden', async () => {
    const backup = await relay(707, { unit: 7 }).read();
    assert.deepEqual(await relay(707, { interlocks: true }).write(backup), { changes: [] });
    const bench = relay(808, { unit: 7, interlocks: true });
    await assert.rejects(bench.write(backup), { code: 'NOT_ALLOWED', cause: { interlock: 'otherUnit' } });
    await assert.rejects(bench.write({ ...backup, backup: { serialNumber: 'x' } }), { code: 'BAD_INPUT' });
    assert.deepEqual(bench.writes, []);
    assert.equal((await bench.write(backup, { override: true })).changes.length, 1);
  });

  it('is only a warning where the unit is all that tells', async () => {
    const backup = await new Bench('k3201', { unit: 7 }).read();
    assert.deepEqual(warned(await new Bench('k3201', { interlocks: true }).write(backup)), ['backup.unit']);
  });

  const CHANGED_SINCE = {
    rs80: { overcurrent1: { pickup: 3, delay: 4, curve: 'rtv1' }, 'relays.kl3.signals': 'earthFault1Trip' },
    rs83c: { 'currents.i1': { pickup: 0.07, delay: 9 } },
    alfalog: { 'channels.ch1.alarm1': { type: 'low', setpoint: 5 } },
    recorder4ch: { 'setpoints.sp1.value': 3 },
    k3201: { filter: 2 },
  };
  for (const [model, change] of Object.entries(CHANGED_SINCE)) {
    it(`is unknown in a ${model}’s backup of the first release, which restores with interlocks`, async () => {
      const file = readFileSync(join(__dirname, `../fixtures/backup-1/${model}.json`));
      const bench = new Bench(model, { simulated: true, unit: 7, interlocks: true });
      // The relay starts as the backup found it, so only the backup's origin could stop the restore.
      await bench.write(file, { override: true });
      await bench.write(change);
      const { otherDevice } = await bench.write(file);
      assert.equal(otherDevice, undefined);
      assert.deepEqual({ ...(await bench.read()), backup: null }, { ...JSON.parse(file), backup: null });
    });
  }
});
