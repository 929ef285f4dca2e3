const assert = require('node:assert/strict');
const { linkToPolls, Poller } = require('#src/index');
const { keepRescalesIn, RESCALES_FORMAT } = require('#src/commands/settings/rescales');
const { MemoryStore } = require('#src/storage/store');
const { hexOf } = require('../support/bytes');
const { VirtualClock } = require('../support/virtual-clock');
const { Bench, failure, isWrite } = require('./bench');

describe('a change of an Альфалог’s decimal point that fails halfway', () => {
  // Channel 1 is 4–20 mA with one decimal, a scale to 100.0 and an alarm at 80.0 with a hysteresis of 0.5.
  const CH1 = { 7: [26, 1, 16, 400, 2000, 0, 0, 0, 1000], 0x259: [1, 0, 0, 0, 800, 5] };
  const MESSAGE = { 'channels.ch1.decimalPoint': 2 };
  const digits = ({ peer }) => [8, 15, 0x25d, 0x25e].map((address) => peer.get('holding', address));
  const open = () => new Bench('alfalog', { byteOrder: 'ABCD', holding: CH1 });
  /** Another node, on a bus that was deployed anew. */
  const redeployed = ({ peer }) => Object.assign(open(), { peer });

  async function failAt(count, { isApplied = false } = {}) {
    const bench = open();
    bench.peer.intercept = (pdu) => {
      if (!isWrite(pdu) || bench.writes.length !== count) return undefined;
      if (isApplied) bench.peer.write(pdu);
      return null;
    };
    const error = await failure(bench.write(MESSAGE));
    bench.peer.intercept = () => undefined;
    return { error, next: redeployed(bench) };
  }

  beforeEach(() => keepRescalesIn(new MemoryStore()));
  after(() => keepRescalesIn(new MemoryStore()));

  it('is finished by the same message, whichever request or reply was lost', async () => {
    for (const count of [1, 2, 3, 4]) {
      for (const isApplied of [false, true]) {
        const { next } = await failAt(count, { isApplied });
        await next.write(MESSAGE);
        assert.deepEqual(digits(next), [2, 10_000, 8000, 50]);
        assert.deepEqual(await next.write(MESSAGE), { changes: [] });
      }
    }
  });

  it('says what is still to do, and shows in a comparison', async () => {
    const { error, next } = await failAt(3);
    assert.match(
      error.message,
      /write the rest: \{"channels.ch1.alarm1.setpoint":80,"channels.ch1.alarm1.hysteresis":0.5\}/,
    );
    const { changes } = await next.write({ 'system.name': '' }, { dryRun: true });
    assert.deepEqual(changes[0], { path: 'channels.ch1.alarm1.setpoint', from: 8, to: 80, rescaled: true });
  });

  it('can be taken back', async () => {
    const { next } = await failAt(3);
    await next.write({ 'channels.ch1.decimalPoint': 1 });
    assert.deepEqual(digits(next), [1, 1000, 800, 5]);
  });

  it('leaves a value that was set at the device meanwhile, and says so', async () => {
    const { next } = await failAt(3);
    next.peer.set('holding', 0x25d, 7500);
    const { warnings } = await next.write(MESSAGE);
    assert.deepEqual(digits(next), [2, 10_000, 7500, 50]);
    assert.match(warnings[0].message, /should have become 80 .* set to 75/);
  });

  it('is on record before the point is written, and is finished after a restart', async () => {
    const disk = new MemoryStore();
    const bench = open();
    const writesAtSave = [];
    const save = (notes) => (writesAtSave.push(bench.writes.length), disk.save(notes));
    keepRescalesIn({ load: () => disk.load(), save });
    bench.peer.intercept = (pdu) => (pdu[0] === 0x10 ? null : undefined);
    await assert.rejects(bench.write(MESSAGE));
    assert.deepEqual([writesAtSave[0], RESCALES_FORMAT.isValid((await disk.load()).data)], [0, true]);
    bench.peer.intercept = () => undefined;
    keepRescalesIn(disk);
    await redeployed(bench).write(MESSAGE);
    assert.deepEqual(digits(bench), [2, 10_000, 8000, 50]);
  });

  it('warns of the moment with the old digits while the alarm is on', async () => {
    const { warnings } = await open().write(MESSAGE, { dryRun: true });
    assert.match(warnings[0].message, /old digits of "channels.ch1.alarm1.setpoint"/);
  });
});

describe('behind a gateway that keeps its replies', () => {
  function cached(lifetime, options) {
    const bench = new Bench('rs80', options);
    const replies = new Map();
    bench.rig.answer = (_unit, pdu) => {
      const kept = replies.get(hexOf(pdu));
      if (kept && !isWrite(pdu) && bench.clock.now() - kept.at < lifetime) return kept.reply;
      const reply = bench.peer.answer(pdu);
      replies.set(hexOf(pdu), { reply, at: bench.clock.now() });
      return reply;
    };
    return bench;
  }

  it('a write is written, once, if it shows after 3 s', async () => {
    const bench = cached(3000, { holding: { 0x100: [1, 0, 2000, 10] } });
    assert.equal((await bench.write({ overcurrent1: { pickup: 5, delay: 2 } })).changes.length, 2);
    assert.deepEqual(bench.writes, ['06 01 03 00 C8', '06 01 02 01 F4']);
  });

  it('a write is uncertain if it does not show, and taking it back is not passed over', async () => {
    const bench = cached(60_000, { holding: { 0x50: 40 } });
    const { code, cause } = await failure(bench.write({ 'ratios.ct': 80 }));
    assert.deepEqual([code, cause.uncertain, cause.notWritten], ['VERIFY_FAILED', ['ratios.ct'], []]);
    assert.deepEqual(await bench.write({ 'ratios.ct': 40 }), {
      changes: [{ path: 'ratios.ct', from: null, to: 40 }],
    });
    assert.equal(bench.peer.get('holding', 0x50), 40);
  });

  it('a raw write does not hide from the comparison that follows it', async () => {
    const bench = cached(3000, { holding: { 0x50: 40 } });
    await bench.read();
    await bench.call('writeRegisters', { address: 0x50, values: 80 });
    await bench.write({ 'ratios.ct': 40 });
    assert.equal(bench.peer.get('holding', 0x50), 40);
  });

  it('the clock is set once, also when the minute ends during the wait', async () => {
    const bench = cached(8000, { simulated: true, clock: new VirtualClock('2026-03-05T12:07:55Z') });
    bench.peer.setClock({ year: 2020, month: 1, day: 1, hour: 0, minute: 0, second: 0, millisecond: 0 });
    assert.ok(Math.abs((await bench.syncClock()).driftAfter) < 1);
    assert.equal(bench.writes.length, 1);
  });
});

describe('a host whose clock cannot be right', () => {
  for (const time of ['1970-01-01T00:01:00Z', '2016-11-03T17:16:43Z', '2099-12-31T23:00:00Z']) {
    it(`sets no device’s clock to ${time}`, async () => {
      for (const model of ['rs80', 'rs83c', 'alfalog']) {
        const bench = new Bench(model, { clock: new VirtualClock(time), maxClockDrift: 5 });
        await assert.rejects(bench.syncClock(), { code: 'NOT_ALLOWED', message: /host’s clock shows/ });
        linkToPolls(bench.commander, new Poller(bench.device, { interval: 5000 }));
        await bench.clock.advance(20_000);
        assert.deepEqual(bench.writes, []);
        assert.match(bench.audit[1].error.message, /host’s clock shows/);
      }
    });
  }
});
