const assert = require('node:assert/strict');
const fc = require('fast-check');
const { waveformOf } = require('#src/index');
const { phasor, rms, symmetricalComponents } = require('#src/waveform/phasors');
const { assertNear, recordingOf, wave } = require('./support');

const ANGLES = [0, -120, 120];
const load = (index) => ANGLES.map((angle) => wave(200, angle, index));
const summaryOf = async (count, sample, values = 'secondary') =>
  waveformOf(await recordingOf(count, sample), values).summary;
const between = (index, from, to) => index >= from && index < to;

describe('phasors', () => {
  it('are exact under harmonics and a decaying offset, in any cycle', () => {
    const real = (min, max) => fc.double({ min, max, noNaN: true });
    const signal = fc.tuple(real(-179, 179), real(-150, 150), real(6, 600), fc.integer({ min: 0, max: 30 }));
    const property = fc.property(signal, ([angle, offset, timeConstant, from]) => {
      const samples = Array.from(
        { length: 60 },
        (_, index) =>
          wave(100, angle, index) +
          wave(20, 10, 3 * index) +
          wave(9, 70, 2 * index) +
          offset * Math.exp(-index / timeConstant),
      );
      assertNear(phasor(samples, from, 24).magnitude, 100, 1e-6);
      assertNear(phasor(samples, from, 24).angle, angle, 1e-6);
    });
    fc.assert(property, { seed: 5 });
  });

  it('differ from the RMS, which counts everything', () => {
    const samples = Array.from({ length: 24 }, (_, index) => wave(3, 0, index) + 4);
    assertNear(rms(samples, 0, 24), 5, 1e-9);
    assertNear(phasor(samples, 0, 24).magnitude, 3, 1e-9);
  });

  it('split into the textbook’s symmetrical components', () => {
    const { positive, negative, zero } = symmetricalComponents(
      { magnitude: 10, angle: 0 },
      { magnitude: 10, angle: 180 },
      { magnitude: 0, angle: 0 },
    );
    for (const [actual, expected] of [
      [positive.magnitude, 5.7735],
      [positive.angle, -30],
      [negative.magnitude, 5.7735],
      [negative.angle, 30],
      [zero.magnitude, 0],
    ]) {
      assertNear(actual, expected, 1e-4);
    }
  });
});

describe('a summary', () => {
  it('measures a fault between B and C', async () => {
    const summary = await summaryOf(
      900,
      (index) => {
        const fault = wave(2000, -90, index);
        const currents =
          index < 222 ? load(index) : index < 660 ? [load(index)[0], fault, -fault] : [0, 0, 0];
        return [...currents, 0, 0, 0, 0, Number(between(index, 240, 680)), Number(between(index, 600, 680))];
      },
      'primary',
    );
    const { before, during, peak, times } = summary;
    assert.deepEqual([summary.phases, summary.earth], [['B', 'C'], false]);
    assertNear(before.rms.ib, 80, 0.1);
    assertNear(before.sequence.positive.magnitude, 80, 0.1);
    assertNear(before.sequence.negative.magnitude, 0, 0.1);
    assertNear(before.phasors.ic.angle, 120, 0.1);
    assertNear(during.rms.ic, 800, 0.1);
    assertNear(during.phasors.ib.angle, -90, 0.1);
    assertNear(during.sequence.positive.magnitude, 800 / Math.sqrt(3) + 80 / 3, 0.2);
    assertNear(during.sequence.negative.magnitude, 800 / Math.sqrt(3) - 80 / 3, 0.2);
    assert.deepEqual(peak, { ia: 113.2, ib: 1131.2, ic: 1131.2, i0: 0, u0: 0 });
    assert.deepEqual(times, { inception: -0.015, pickup: 0, trip: 0.3, currentEnd: 0.35 });
    assert.deepEqual(
      [summary.pickupToTrip, summary.pickupToCurrentEnd, summary.tripToCurrentEnd],
      [0.3, 0.35, 0.05],
    );
  });

  it('gives the symmetrical current of a fully offset fault that is tripped at once', async () => {
    const { during, peak, phases, earth, pickupToTrip, times } = await summaryOf(600, (index) => {
      const since = index - 240;
      const ia = between(since, 0, 84) ? wave(3000, 180, since) + 4243 * Math.exp(-since / 48) : 0;
      return [ia, 0, 0, ia, 0, 0, 0, ...new Array(2).fill(between(since, 10, 100) ? 2 : 0)];
    });
    assertNear(during.phasors.ia.magnitude, 30, 0.05);
    assert.ok(during.rms.ia > 40);
    assertNear(peak.ia, 42.43 * (1 + Math.exp(-0.25)), 0.02);
    assertNear(times.currentEnd, 0.07, 0.001);
    assert.deepEqual([phases, earth, pickupToTrip], [['A'], true, 0]);
  });

  it('sees an earth fault that leaves the phases alone', async () => {
    const { during, phases, earth, times } = await summaryOf(900, (index) => {
      const isOn = between(index, 240, 600);
      return [...load(index), isOn ? wave(125, -90, index) : 0, isOn ? wave(860, 0, index) : 0];
    });
    assert.deepEqual([phases, earth, times.trip, times.currentEnd], [[], true, null, 0.3]);
    assertNear(during.phasors.u0.angle - during.phasors.i0.angle, 90, 0.5);
    assertNear(during.rms.u0, 86, 0.1);
  });

  it('ends a fault that another breaker clears, where the load goes on', async () => {
    const { phases, times, pickupToTrip, pickupToCurrentEnd } = await summaryOf(900, (index) => [
      ...load(index).map((value) => (between(index, 240, 480) ? 4 * value : value)),
      ...[0, 0, 0, 0, Number(between(index, 252, 500))],
    ]);
    assert.deepEqual(
      [phases, times.currentEnd, pickupToTrip, pickupToCurrentEnd],
      [['A', 'B', 'C'], 0.2, null, 0.19],
    );
  });

  it('times the stage that tripped, from the pickup that led to it', async () => {
    const { pickupToTrip, times } = await summaryOf(900, (index) => {
      const pickups = (index >= 100 ? 8 : 0) + Number(between(index, 120, 200) || index >= 300);
      return [
        ...load(index).map((value) => (index >= 90 ? 9 * value : value)),
        0,
        0,
        0,
        0,
        pickups,
        Number(index >= 420),
      ];
    });
    assert.deepEqual([pickupToTrip, times.currentEnd], [0.1, null]);
  });

  it('invents no fault in plain load, and nothing at all in less than a cycle', async () => {
    const { before, during, phases, earth, times } = await summaryOf(600, load);
    assert.deepEqual(
      [before.rms.ia, during, phases, earth, new Set(Object.values(times))],
      [2, null, [], false, new Set([null])],
    );
    const short = await summaryOf(5, load);
    assert.deepEqual([short.before, short.during, short.peak.ia], [null, null, 2.83]);
  });

  it('is plain JSON for any samples', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.int16Array({ minLength: 10, maxLength: 10 }), {
          minLength: 1,
          maxLength: 90,
          size: 'max',
        }),
        async (rows) => {
          const summary = await summaryOf(rows.length, (index) => [...rows[index]]);
          assert.deepEqual(JSON.parse(JSON.stringify(summary)), summary);
        },
      ),
      { seed: 7, numRuns: 40 },
    ));
});
