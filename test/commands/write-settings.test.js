const assert = require('node:assert/strict');
const fc = require('fast-check');
const { Commander, MODEL_IDS } = require('#src/index');
const { catalogOf } = require('#src/commands/settings/catalog');
const { hexOf, words } = require('../support/bytes');
const { Bench, failure, isWrite, refusal } = require('./bench');

const paths = ({ changes }) => changes.map(({ path }) => path);

describe('writeSettings', () => {
  it('writes 4.35 A as 435, in the worked frame, and reads it back', async () => {
    const bench = new Bench('rs80', { holding: { 0x112: 500 } });
    assert.deepEqual(await bench.write({ overcurrent2: { pickup: 4.35 } }), {
      changes: [{ path: 'overcurrent2.pickup', from: 5, to: 4.35 }],
    });
    const [write, readBack] = bench.rig.requests.slice(-2);
    assert.equal(hexOf(write.frame), '02 06 01 12 01 B3 68 25');
    assert.equal(readBack.pdu[0], 3);
  });

  it('needs allowWrite, but for a dry run, which writes nothing', async () => {
    const bench = new Bench('rs80', { allowWrite: undefined });
    await assert.rejects(bench.write({ 'ratios.ct': 40 }), { code: 'NOT_ALLOWED', message: /allowWrite/ });
    assert.deepEqual(paths(await bench.write({ 'ratios.ct': 40 }, { dryRun: 'true' })), ['ratios.ct']);
    assert.deepEqual(bench.writes, []);
  });

  it('does not take an unclear dryRun for false', async () => {
    const bench = new Bench('rs80');
    await assert.rejects(bench.write({ 'ratios.ct': 40 }, { dryRun: 'maybe' }), {
      code: 'BAD_INPUT',
      message: /dryRun/,
    });
    assert.deepEqual(bench.writes, []);
  });

  it('writes nothing to another model', async () => {
    for (const [model, settings] of [
      ['rs80', { 'overcurrent1.enabled': true }],
      ['k3201', { filter: 1 }],
      ['recorder4ch', { 'channels.ch1.sensor': 'K' }],
      ['alfalog', { 'channels.ch3.name': 'x' }],
    ]) {
      const bench = new Bench(model);
      bench.replaceWith('rs83c');
      await assert.rejects(bench.write(settings), { code: 'WRONG_DEVICE' });
      assert.deepEqual(bench.writes, []);
    }
  });

  for (const model of MODEL_IDS) {
    it(`writes nothing for an unchanged backup of a ${model}, whatever its registers hold`, async () => {
      const word = fc.oneof(
        fc.nat(0xffff),
        fc.nat(5),
        fc.constantFrom(0xffff, 0x7fc0, 0x7f80, 0x8000, 0x0120, 0x98a0, 0x2009),
      );
      const check = async (noise, byteOrder) => {
        const bench = new Bench(model, { byteOrder });
        await bench.rig.run(bench.device.confirmModel(bench.device.access({ priority: 'command' })));
        for (const { address, count } of catalogOf(bench.device.model).plan) {
          for (let at = address; at < address + count; at++)
            bench.peer.set('holding', at, noise[at % noise.length]);
        }
        assert.deepEqual(await bench.write(JSON.stringify(await bench.read())), { changes: [] });
        assert.deepEqual(bench.writes, []);
      };
      const property = fc.asyncProperty(
        fc.array(word, { minLength: 23, maxLength: 61 }),
        fc.constantFrom('auto', 'CDAB'),
        check,
      );
      await fc.assert(property, { seed: 4, numRuns: 15 });
    });
  }

  it('leaves a value outside the range alone while it changes its neighbour', async () => {
    const bench = new Bench('rs80', { holding: { 0x102: 20_000, 0x104: 9 } });
    assert.deepEqual(paths(await bench.write({ overcurrent1: { pickup: '200', curve: 9, delay: 1 } })), [
      'overcurrent1.delay',
    ]);
    assert.deepEqual(bench.writes, ['06 01 03 00 64']);
  });

  it('scales and limits the earth-fault pickup by what the relay states', async () => {
    const bench = new Bench('rs80', { holding: { 0x15: [1000, 4, 5000] } });
    await assert.rejects(bench.write({ 'earthFault1.pickup': 6 }), {
      message: /from 0.004 to 5 A in steps of 0.001/,
    });
    await bench.write({ 'earthFault2.pickup': '1,255' });
    assert.deepEqual(bench.writes, ['06 01 52 04 E7']);
  });

  it('writes text in Windows-1251, and only the registers that differ', async () => {
    const bench = new Bench('rs80', { holding: { 0xf8: words('D4E8 E4E5 F020 3120 2020 2020 2020 2020') } });
    await bench.write({ names: { feeder: 'Фидер 12 ё' } });
    assert.deepEqual(bench.writes, ['06 00 FB 31 32', '06 00 FC 20 B8']);
  });

  it('keeps the reserved bits of a mask, and sets none', async () => {
    const bench = new Bench('rs80', { holding: { 0xa4: 0x0104 } });
    const { changes } = await bench.write({ 'relays.kl1.signals': 'AUTORECLOSE, earthFault2Trip' });
    assert.deepEqual(changes[0].from, ['bit2', 'overcurrent1Trip']);
    assert.deepEqual(bench.writes, ['06 00 A4 40 44']);
    await assert.rejects(bench.write({ 'relays.kl1.signals': ['bit3'] }), { code: 'BAD_INPUT' });
  });

  it('passes through no impossible date', async () => {
    const bench = new Bench('rs80', { holding: { 0x510: words('1A01 1F00 0000') } });
    await bench.write({ 'loadJournal.start': '2026-02-15 06:00' });
    assert.deepEqual(bench.writes, ['06 05 11 0F 06', '06 05 10 1A 02']);
  });

  it('does not interleave two writes, even from two nodes', async () => {
    const bench = new Bench('rs80');
    const other = new Commander(bench.rig.open('rs80', { unit: 2 }), { allowWrite: true });
    const both = [
      bench.commander.writeSettings({ ratios: { ct: 1, ct0: 1 } }),
      other.writeSettings({ ratios: { ct: 2, ct0: 2 } }),
    ];
    const [, second] = await bench.rig.run(Promise.all(both));
    assert.deepEqual(bench.writes, ['06 00 50 00 01', '06 00 51 00 01', '06 00 50 00 02', '06 00 51 00 02']);
    assert.equal(second.changes[0].from, 1);
  });
});

describe('the order of a write', () => {
  const SWAP = { overcurrent1: { enabled: false, pickup: 1 }, overcurrent2: { enabled: true, pickup: 2 } };

  it('sets a stage before it is on, and has the new one on before the old one goes off', async () => {
    const bench = new Bench('rs80', { holding: { 0x100: 1 } });
    await bench.write(SWAP);
    assert.deepEqual(bench.writes, ['06 01 12 00 C8', '06 01 10 00 01', '06 01 00 00 00', '06 01 02 00 64']);
  });

  it('does not switch a stage on whose values did not take', async () => {
    const bench = new Bench('rs80', { holding: { 0x100: 1 } });
    bench.peer.intercept = (pdu) => (isWrite(pdu) ? pdu : undefined);
    await assert.rejects(bench.write(SWAP), { code: 'VERIFY_FAILED' });
    assert.deepEqual(bench.writes, ['06 01 12 00 C8']);
  });

  it('forbids remote settings last, and then names that setting', async () => {
    const bench = new Bench('rs83c');
    await bench.write({ remoteSettings: false, currents: { i1: { pickup: 0.18, delay: 1.5 } } });
    assert.deepEqual(bench.writes, ['06 01 00 00 B4', '06 01 02 00 96', '06 00 58 00 00']);
    await assert.rejects(bench.write({ supply: 'ac' }), { code: 'NOT_ALLOWED', message: /"remoteSettings"/ });
    assert.equal(bench.writes.length, 3);
  });

  it('permits a РС83-C’s remote control with FF, and with 1 if that is refused', async () => {
    const bench = new Bench('rs83c', { holding: { 0x59: 0 } });
    bench.peer.intercept = (pdu) => (isWrite(pdu) && pdu[4] > 1 ? refusal(pdu) : undefined);
    await bench.write({ remoteControl: true });
    assert.deepEqual(bench.writes, ['06 00 59 00 FF', '06 00 59 00 01']);
  });
});

describe('a write that fails halfway', () => {
  const failAt = async (count, answer, settings = { ratios: { ct: 1, ct0: 2, vt0: 3 } }) => {
    const bench = new Bench('rs80');
    bench.peer.intercept = (pdu) => (isWrite(pdu) && bench.writes.length === count ? answer(pdu) : undefined);
    const error = await failure(bench.write(settings));
    assert.equal(bench.writes.length, count);
    return { error, outcome: bench.audit.map(({ value }) => value) };
  };

  it('says what was written and what was not, in its message and its cause', async () => {
    const { error, outcome } = await failAt(2, refusal);
    assert.equal(error.code, 'DEVICE_EXCEPTION');
    assert.match(error.message, /Written: ratios.ct. Not written: ratios.ct0, ratios.vt0.$/);
    assert.deepEqual(error.cause, {
      function: 6,
      exception: 3,
      written: ['ratios.ct'],
      uncertain: [],
      notWritten: ['ratios.ct0', 'ratios.vt0'],
    });
    assert.deepEqual(outcome, ['failed']);
  });

  it('calls a value uncertain that got no answer', async () => {
    const { error, outcome } = await failAt(2, () => null);
    assert.match(error.message, /Written: ratios.ct. Uncertain: ratios.ct0. Not written: ratios.vt0.$/);
    assert.deepEqual([error.code, outcome], ['OUTCOME_UNKNOWN', ['unknown']]);
  });

  it('calls a value uncertain over which the device failed', async () => {
    const { error, outcome } = await failAt(1, (pdu) => refusal(pdu, 4));
    assert.deepEqual([error.cause.uncertain, outcome], [['ratios.ct'], ['failed']]);
  });

  it('calls a text uncertain that was written in part', async () => {
    const { error } = await failAt(2, refusal, { 'names.station': 'North' });
    assert.deepEqual(error.cause.uncertain, ['names.station']);
  });

  it('says so too when the node is closed', async () => {
    const bench = new Bench('rs80');
    bench.rig.bus.use();
    const outcome = failure(bench.commander.writeSettings({ ratios: { ct: 1, ct0: 2 } }));
    await bench.clock.until(() => bench.writes.length === 1);
    await bench.device.close();
    const { code, cause } = await bench.rig.run(outcome);
    assert.deepEqual([code, cause.written, cause.notWritten], ['CLOSED', ['ratios.ct'], ['ratios.ct0']]);
  });
});
