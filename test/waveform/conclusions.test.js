const assert = require('node:assert/strict');
const fc = require('fast-check');
const { waveformOf } = require('#src/index');
const { assertNear, recordingOf } = require('./support');

const RATE = 1200;
const VOLTAGES = { A: 0, B: -120, C: 120 };
const KINDS = ['A', 'B', 'C', 'AB', 'BC', 'CA', 'ABC', 'AB earth', 'BC earth'];

/** Degrees by which each faulted phase's current stands from the voltage of A, before its lag. */
function anglesOf(kind) {
  const [first, second, third] = kind.replace(' earth', '');
  if (second && !third && !kind.includes('earth'))
    return { [first]: VOLTAGES[first] + 30, [second]: VOLTAGES[first] + 210 };
  return Object.fromEntries([first, second, third].filter(Boolean).map((phase) => [phase, VOLTAGES[phase]]));
}

/**
 * The summary of a feeder's recording, whose trigger is 0.2 s after its start. Currents are secondary amperes,
 * and times seconds from the trigger. A fault adds to the load, with the offset that keeps the current smooth.
 */
async function summaryOf({
  faults,
  load = 4,
  hertz = 50,
  angle = 0,
  decay = 0.03,
  noise = 0,
  seconds = 1,
  ...more
}) {
  const { gains = {}, shape = (_phase, amperes) => amperes, i0 = (sum) => sum, header } = more;
  const sine = (rms, degrees, time) =>
    Math.SQRT2 * rms * Math.sin(2 * Math.PI * hertz * time + ((degrees + angle) * Math.PI) / 180);
  const current = (phase, time) => {
    if (faults.some(({ trips, to }) => trips && time >= to)) return 0;
    const added = faults.map(({ kind, amperes, from, to, lag = 70 }) => {
      const own = anglesOf(kind)[phase];
      if (own === undefined || time < from || time >= to) return 0;
      return (
        sine(amperes, own - lag, time) - sine(amperes, own - lag, from) * Math.exp((from - time) / decay)
      );
    });
    return added.reduce((sum, part) => sum + part, sine(load, VOLTAGES[phase] - 25, time));
  };
  const recording = await recordingOf(
    seconds * RATE,
    (index) => {
      const time = index / RATE - 0.2;
      const currents = ['A', 'B', 'C'].map(
        (phase, seed) =>
          shape(phase, (gains[phase] ?? 1) * current(phase, time), time) +
          noise * Math.sin(index * index * (1.3 + seed)),
      );
      const isOn = (since) => faults.some((fault) => time >= since(fault) && time < fault.to + 0.02);
      const pickup = isOn(({ from, picksUp = true }) => (picksUp ? from + 0.01 : Infinity));
      const trip = isOn(({ trips, to }) => (trips ? to - 0.05 : Infinity));
      const residual = i0(currents[0] + currents[1] + currents[2], time);
      return [
        ...[...currents, residual].map((amperes) => 100 * amperes),
        0,
        0,
        0,
        Number(pickup),
        Number(trip),
      ];
    },
    { header },
  );
  return waveformOf(recording, 'secondary').summary;
}

const tripped = (kind, amperes, more) => ({ kind, amperes, from: 0, to: 0.3, trips: true, ...more });

describe('what a summary concludes', () => {
  it('finds no earth fault in a three-phase fault with one CT reading high', async () => {
    const { phases, earth } = await summaryOf({ faults: [tripped('ABC', 40)], gains: { A: 1.01 } });
    assert.deepEqual([phases, earth], [['A', 'B', 'C'], false]);
  });

  it('takes neither the load nor a standing 3I0 for a fault that began before the recording', async () => {
    const i0 = (_sum, time) => 0.02 * Math.SQRT2 * Math.sin(100 * Math.PI * time);
    const summary = await summaryOf({ faults: [tripped('AB', 5, { from: -5, lag: 40 })], i0 });
    assert.deepEqual([summary.phases, summary.earth, summary.before], [['A', 'B'], false, null]);
    assert.deepEqual([summary.times.inception, summary.times.pickup], [null, null]);
  });

  it('does not name the phases where the load is too near the fault current to tell', async () => {
    const { phases } = await summaryOf({ faults: [tripped('AB', 1.8, { from: -5, lag: 25 })] });
    assert.equal(phases, null);
  });

  it('counts two faults, and gives the times of one', async () => {
    const faults = [
      { kind: 'AB', amperes: 20, from: 0, to: 0.06 },
      { kind: 'AB', amperes: 25, from: 0.56, to: 0.62 },
    ];
    const { faultCount, pickupToCurrentEnd } = await summaryOf({ faults });
    assert.equal(faultCount, 2);
    assertNear(pickupToCurrentEnd, 0.05, 0.003);
  });

  for (const hertz of [48, 49, 51, 52]) {
    it(`finds when 4 A rises to 8 A at ${hertz} Hz`, async () => {
      const faults = [tripped('ABC', 4, { from: 0.1, to: 0.5, lag: 25 })];
      const { times, during } = await summaryOf({ faults, hertz });
      assertNear(times.inception, 0.1, 0.003);
      assertNear(during.phasors.ib.magnitude, 8, 0.05);
    });
  }

  for (const [manner, saturate] of [
    ['clips', (amperes) => Math.max(-17, Math.min(17, amperes))],
    ['collapses in each half cycle', (amperes, time) => (((time + 1.0061) * 100) % 1 < 0.4 ? amperes : 0)],
  ]) {
    it(`flags a CT that ${manner}, and gives nothing that was measured through it`, async () => {
      const shape = (phase, amperes, time) => (phase === 'A' && time > 0 ? saturate(amperes, time) : amperes);
      const { saturated, phases, earth, during, peak } = await summaryOf({
        faults: [tripped('ABC', 40)],
        load: 2,
        shape,
      });
      assert.deepEqual([saturated, phases, earth], [['ia', 'i0'], ['A', 'B', 'C'], null]);
      assert.deepEqual(
        [during.rms.ia, during.phasors.ia, during.sequence.negative, peak.ia],
        [null, null, null, null],
      );
      assertNear(during.phasors.ib.magnitude, 41.4, 0.2);
    });
  }

  for (const load of [0, 1]) {
    it(`sees no fault when load is switched on beside ${load} A, and nothing picks up`, async () => {
      const faults = [{ kind: 'ABC', amperes: 4, from: 0, to: 9, lag: 25, picksUp: false }];
      const { faultCount, phases, earth, during } = await summaryOf({ faults, load, gains: { B: 0.9 } });
      assert.deepEqual([faultCount, phases, earth, during], [0, [], false, null]);
    });
  }

  it('dates a fault from its own start, not from a load that came before it', async () => {
    const switchedOn = { kind: 'ABC', amperes: 3, from: -0.1, to: 9, lag: 25, picksUp: false };
    const { phases, times } = await summaryOf({
      faults: [switchedOn, tripped('BC', 7, { from: 0.2, to: 0.5 })],
      load: 1,
    });
    assert.deepEqual(phases, ['B', 'C']);
    assertNear(times.inception, 0.2, 0.003);
  });

  it('names the kind and the times of any fault', () => {
    const real = (min, max) =>
      fc.integer({ min: 0, max: 1000 }).map((step) => min + ((max - min) * step) / 1000);
    const feeder = fc.record({
      ...{
        kind: fc.constantFrom(...KINDS),
        amperes: real(8, 100),
        lag: real(30, 85),
        lasts: real(0.07, 0.2),
      },
      ...{
        angle: real(0, 360),
        load: real(0, 4),
        decay: real(0.01, 0.1),
        hertz: real(48, 52),
        noise: real(0, 0.04),
      },
      gains: fc.record({ A: real(0.98, 1.02) }),
    });
    const property = fc.asyncProperty(feeder, async ({ kind, amperes, lag, lasts, ...line }) => {
      const summary = await summaryOf({
        ...line,
        seconds: 0.5,
        faults: [tripped(kind, amperes, { lag, to: lasts })],
      });
      const phases = [...kind.replace(' earth', '')].sort();
      assert.deepEqual(
        [summary.phases, summary.earth, summary.saturated, summary.faultCount],
        [phases, phases.length === 1 || kind.includes('earth'), [], 1],
      );
      assertNear(summary.times.inception, 0, 0.005);
      assertNear(summary.times.currentEnd, lasts, 0.01);
    });
    return fc.assert(property, { seed: 14, numRuns: 100 });
  });
});
