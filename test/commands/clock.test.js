const assert = require('node:assert/strict');
const { linkToPolls, Poller } = require('#src/index');
const { words } = require('../support/bytes');
const { VirtualClock } = require('../support/virtual-clock');
const { Bench, isWrite } = require('./bench');

const simulated = (model, start, config) =>
  new Bench(model, { simulated: true, clock: new VirtualClock(start), ...config });
const setClock = (bench, year, month, day, hour, minute, second, millisecond = 0) =>
  bench.peer.setClock({ year, month, day, hour, minute, second, millisecond });

async function assertRight(bench) {
  const { clock, timestamp } = await bench.poll();
  assert.ok(Math.abs(Date.parse(clock) - Date.parse(timestamp)) < 2000, `${clock} at ${timestamp}`);
  assert.equal(clock.slice(0, 13), timestamp.slice(0, 13));
}

describe('syncClock', () => {
  // The virtual clock starts at 14:07:09.120 in Kyiv, on 5 March 2026.
  const FRAMES = {
    rs80: ['10 00 28 00 04 08 1A 03 05 0E 07 0A 00 00'],
    rs83c: ['06 00 2A 07 0A', '06 00 28 1A 03', '06 00 29 05 0E'],
    alfalog: ['10 06 48 00 06 0C 07 EA 00 03 00 05 00 0E 00 07 00 0A'],
  };
  for (const [model, frames] of Object.entries(FRAMES)) {
    it(`writes a ${model}’s wall clock as its manual says`, async () => {
      const bench = new Bench(model, { holding: { 0x28: words('1A03 050E 0809') } });
      bench.peer.set('input', 0xc8, [26, 3, 5, 14, 8, 9]);
      const { driftBefore, driftAfter } = await bench.syncClock();
      assert.deepEqual(bench.writes, frames);
      assert.deepEqual([Math.round(driftBefore), Math.round(driftAfter) + 0], [60, 0]);
    });

    const ENDS = {
      'a year': '2026-12-31T22:00:00Z',
      'winter time': '2026-03-29T01:00:00Z',
      'summer time': '2026-10-25T01:00:00Z',
    };
    for (const [what, end] of Object.entries(ENDS)) {
      it(`sets a ${model} right around the end of ${what}, on a slow line`, async () => {
        for (let lead = -500; lead <= 7000; lead += 500) {
          const bench = simulated(model, new Date(Date.parse(end) - lead).toISOString());
          bench.rig.deliver = (reply) => bench.rig.emit(reply, 300);
          setClock(bench, 2024, 1, 31, 23, 59, 58);
          await bench.syncClock();
          await bench.clock.advance(10_000);
          await assertRight(bench);
        }
      });
    }
  }

  it('is not misled by the device’s own clock passing midnight between the writes', async () => {
    for (let millisecond = 0; millisecond < 1000; millisecond += 10) {
      const bench = simulated('rs83c', '2026-02-10T10:30:20.500Z');
      setClock(bench, 2025, 12, 31, 23, 59, 59, millisecond);
      await bench.syncClock();
      assert.equal(bench.writes.length, 3);
      await assertRight(bench);
    }
  });

  it('counts a missed change of summer time as an hour', async () => {
    const bench = simulated('rs80', '2026-10-25T01:10:00Z');
    setClock(bench, 2026, 10, 25, 4, 10, 0);
    assert.equal(Math.round((await bench.syncClock()).driftBefore), 3600);
  });

  it('sets a clock that shows an impossible date, and tells of one that does not take', async () => {
    assert.equal((await new Bench('rs83c').syncClock()).driftBefore, null);
    const bench = new Bench('rs80');
    bench.peer.intercept = (pdu) => (isWrite(pdu) ? pdu.subarray(0, 5) : undefined);
    await assert.rejects(bench.syncClock(), { code: 'VERIFY_FAILED' });
    assert.equal(bench.writes.length, 1);
  });

  it('needs allowWrite, and a clock that can be set', async () => {
    await assert.rejects(new Bench('rs80', { allowWrite: false }).syncClock(), { code: 'NOT_ALLOWED' });
    await assert.rejects(new Bench('recorder4ch').syncClock(), { code: 'BAD_INPUT' });
  });
});

describe('maxClockDrift', () => {
  function polling(config) {
    const bench = simulated('rs80', undefined, config);
    linkToPolls(bench.commander, new Poller(bench.device, { interval: 5000 }));
    return bench;
  }

  it('sets the clock once it is further off, and no more than every ten minutes', async () => {
    const bench = polling({ maxClockDrift: '5' });
    setClock(bench, 2026, 3, 5, 14, 7, 13);
    await bench.clock.advance(30_000);
    assert.deepEqual(bench.writes, []);
    for (const [wait, count] of [
      [30_000, 1],
      [500_000, 1],
      [100_000, 2],
    ]) {
      setClock(bench, 2020, 1, 1, 0, 0, 0);
      await bench.clock.advance(wait);
      assert.equal(bench.writes.length, count);
    }
    await assertRight(bench);
    assert.deepEqual([bench.audit[0].point, bench.audit[0].detail.automatic], ['audit.syncClock', true]);
  });

  it('is off by default, and needs allowWrite', async () => {
    const bench = polling();
    setClock(bench, 2020, 1, 1, 0, 0, 0);
    await bench.clock.advance(60_000);
    assert.deepEqual(bench.writes, []);
    assert.throws(() => polling({ maxClockDrift: 5, allowWrite: false }), {
      code: 'BAD_CONFIG',
      message: /allowWrite/,
    });
    assert.throws(() => polling({ maxClockDrift: 1 }), { code: 'BAD_CONFIG' });
  });
});
