const assert = require('node:assert/strict');
const fc = require('fast-check');
require('#src/index');
const { figuresOf } = require('#src/history/report/figures');
const { SECOND, MINUTE, QUARTER, HOUR, DAY } = require('#src/history/trends/bucket');
const { tempFolder } = require('../support/temp-folder');
const { TrendRig } = require('./trend-rig');
const { pastOf, deviceOf, NO_TRIPS } = require('./past');

const START = Date.UTC(2026, 2, 1);
const METER = deviceOf('meter', { points: [{ id: 'meter/total', label: 'Total', unit: 'kWh' }] });

function energyIn(past, from, to) {
  const [{ energy, atLeast }] = figuresOf(past, [METER], NO_TRIPS, { from, to }, Infinity);
  return { energy, isExact: !atLeast.includes('energy') };
}

const pastWith = (readings, more) => pastOf({ readings: { 'meter/total': readings }, ...more });
/** Null is a reading that was missed. */
const timed = (values, step) =>
  values.flatMap((value, index) => (value === null ? [] : [[START + index * step, value]]));
const OLD = { finest: QUARTER, seconds: 300 };

describe('energy from a few seconds of readings', () => {
  const outage = Array(600).fill(null);
  for (const [name, values, energy, isExact] of [
    ['a counter that rises', [100, 110, 110, 120.5], 20.5, true],
    ['a single step', [100, 150], 50, true],
    ['a few uneven steps', [100, 101, 102, 600, 601], 501, true],
    ['a wrap from some way below the end', [65000, 65010, 65020, 30, 40], 576, true],
    ['a replacement that wraps to near the old reading', [0, 65510, 65520, 65530, 4, 14], 40, false],
    ['a low meter that shows 0 first', [0, 1000, 1005, 1010], 10, false],
    ['a reset from there', [64980, 64990, 65000, 0, 10], 30, false],
    ['a high idle meter that is replaced', [500000, 500000, 900000], 0, false],
    ['a counter that stands', [7, 7, 7], 0, true],
    ['a reset', [100, 110, 120, 5, 15], 30, false],
    ['a reset of a counter that is still low', [10, 20, 30, 0, 10, 20, 30, 40], 60, false],
    ['a reset near a round number', [9000, 9100, 9200, 0, 100], 300, false],
    ['a meter that is replaced by a higher one', [100, 110, 120, 50000, 50010], 30, false],
    ['a replacement that shows 0 first', [100, 110, 120, 0, 50000, 50010], 30, false],
    ['two replacements', [100, 110, 50000, 50010, 900000, 900010], 30, false],
    ['an idle meter that is replaced', [100, 100, 50000, 50000], 0, false],
    ['a wrap of 16 bits', [65510, 65520, 65530, 4, 14], 40, true],
    ['a wrap of 32 bits, scaled', [42949672.7, 42949672.9, 0.14, 0.34], 0.6, true],
    ['a decimal wrap', [99999.5, 99999.7, 99999.9, 0.1, 0.3], 0.8, true],
    ['a wrap of four BCD digits', [9975, 9985, 9995, 5, 15], 40, true],
    ['a wrap of eight BCD digits, scaled', [999999.5, 999999.7, 999999.9, 0.1, 0.3], 0.8, true],
    ['a wrap of a 15-bit magnitude', [32740, 32750, 32760, 2, 12], 40, true],
    ['a glitch to 0', [100, 110, 0, 0, 120, 130], 30, true],
    ['a glitch to a huge value', [100, 110, 4294967295, 120, 130], 30, true],
    ['a glitch that looks like load', [100, 110, 400, 120, 130], 30, true],
    ['a glitch of two readings', [100, 110, 0, 5, 120, 130], 30, true],
    ['a glitch in the first reading', [0, 50000, 50010, 50020], 20, false],
    ['a glitch in the last reading', [100, 110, 120, 65535], 20, false],
    ['what was counted during an outage', [100, 110, 120, ...outage, 6130, 6140], 6040, true],
    ['a counter that runs backwards', [130, 120, 110, 100], 0, false],
  ])
    it(`is right for ${name}`, () => {
      const past = pastWith(timed(values, SECOND));
      assert.deepEqual(energyIn(past, START, START + values.length * SECOND), { energy, isExact });
      assert.deepEqual(energyIn(past, START - 9 * DAY, START + 9 * DAY), { energy, isExact: false });
    });

  it('is unknown without a reading', () => {
    assert.equal(energyIn(pastWith(timed([1, 2], SECOND)), START + HOUR, START + DAY).energy, null);
  });

  it('is unknown from one quarter of an hour alone, which may hold a reset', () => {
    assert.equal(energyIn(pastWith(timed([500, 0], MINUTE), OLD), START, START + DAY).energy, null);
  });

  it('leaves out an outage across an end of the period, unless the counter stood', () => {
    const halves = (after) => {
      const past = pastWith(timed([100, 110, 120, ...outage, after, after + 10], SECOND));
      const [middle, end] = [START + 300 * SECOND, START + 605 * SECOND];
      return [energyIn(past, START, middle), energyIn(past, middle, end)].flatMap(Object.values);
    };
    assert.deepEqual(halves(900), [20, false, 10, false]);
    assert.deepEqual(halves(120), [20, true, 10, true]);
  });
});

describe('energy from quarters of an hour', () => {
  const STEP = 5 * MINUTE;
  const COUNT = (4 * DAY) / STEP;
  const END = START + 4 * DAY;
  /** A true counter, in counts, with idle nights. */
  const counters = fc
    .record({ load: fc.constantFrom(0.05, 0.7, 12, 90), first: fc.nat(20_000), seed: fc.nat(1000) })
    .map(({ load, first, seed }) => {
      let total = first;
      return Array.from({ length: COUNT }, (_, index) => {
        const isNight = (index * STEP) % DAY < 8 * HOUR;
        return Math.floor((total += isNight ? 0 : load * (1 + 0.8 * Math.sin(seed + index * index))));
      });
    });
  const places = fc.integer({ min: 10, max: COUNT - 10 });
  const check = (...parts) => fc.assert(fc.property(...parts), { seed: 25, numRuns: 25 });
  const energyOf = (values) => energyIn(pastWith(timed(values, STEP), OLD), START, END);
  const totalOf = (values) => values.at(-1) - values[0];

  it('is the true total across a wrap', () =>
    check(counters, places, fc.constantFrom(2 ** 16, 2 ** 32, 10 ** 6), (counts, place, top) => {
      const wrapped = counts.map((count) => (count - counts[place] + top) % top);
      const { energy, isExact } = energyOf(wrapped.map((count) => count / 10));
      assert.deepEqual([Math.round(energy * 10), isExact], [totalOf(counts), true]);
    }));

  it('is the true total with a glitch and an outage', () =>
    check(counters, places, places, fc.constantFrom(0, 2 ** 32 - 1), (counts, glitch, lost, wrong) => {
      const isLost = (index) => index >= lost && index < Math.min(lost + 100, COUNT - 9);
      const values = counts.map((count, index) => (isLost(index) ? null : index === glitch ? wrong : count));
      assert.deepEqual(energyOf(values), { energy: totalOf(counts), isExact: true });
    }));

  it('loses no more than a quarter of an hour to a reset or a replacement, and says so', () =>
    check(counters, places, fc.constantFrom(0, 300, 777_777), (counts, place, first) => {
      const values = counts.map((count, index) =>
        index < place ? count + 20_000 : count - counts[place] + first,
      );
      const { energy, isExact } = energyOf(values);
      const lost = totalOf(counts) - energy;
      assert.ok(!isExact && lost >= 0 && lost <= counts[place + 3] - counts[place - 3], `lost ${lost}`);
    }));

  it('adds up over two adjoining periods, also with a reset', () =>
    check(counters, places, fc.integer({ min: START + HOUR, max: END - HOUR }), (counts, place, middle) => {
      const values = counts.map((count, index) => (index < place ? count + 999 : count - counts[place]));
      const past = pastWith(timed(values, STEP), OLD);
      const sum = energyIn(past, START, middle).energy + energyIn(past, middle, END).energy;
      assert.equal(sum, energyIn(past, START, END).energy);
    }));

  it('is the true total when the host’s clock goes through an hour twice', () =>
    check(counters, fc.integer({ min: 20, max: COUNT - 30 }), (counts, place) => {
      const readings = timed(counts, STEP).map(([time, count], index) => [
        index < place ? time : time - HOUR,
        count,
      ]);
      assert.equal(energyIn(pastWith(readings, OLD), START, END).energy, totalOf(counts));
    }));

  it('is the true total when each reading was heard twice', () =>
    check(counters, (counts) => {
      const past = pastWith(timed(counts, STEP), { ...OLD, seconds: 600 });
      assert.deepEqual(energyIn(past, START, END), { energy: totalOf(counts), isExact: true });
    }));

  it('counts a pump that runs for half an hour beside a load a thousand times smaller', () => {
    let total = 5000;
    const values = Array.from(
      { length: COUNT },
      (_, index) => (total += index >= 600 && index < 606 ? 1000 : 1),
    );
    assert.deepEqual(energyOf(values), { energy: totalOf(values), isExact: true });
  });
});

describe('energy from the history’s file', () => {
  const folder = tempFolder();
  afterEach(() => TrendRig.closeAll());

  it('adds up over a wrap, a replacement and a clock that is set back', async () => {
    const rig = new TrendRig(folder.path, { start: START + DAY });
    const device = { points: { 'values.total': { unit: 'kWh' } } };
    for (let poll = 0; poll < 3000; poll++) {
      const total = poll < 700 ? (65_000 + poll) % 2 ** 16 : 40_000 + poll;
      rig.state(START + poll * 4 * SECOND - (poll < 2000 ? 0 : HOUR), { total }, { device });
      if (poll % 250 === 249) await rig.history.trends.write();
    }
    const energy = async (from, to) => (await rig.history.report({ from, to })).rows[0].energy;
    const [from, middle, to] = [START - 5 * DAY, START + 2 * QUARTER, START + DAY];
    const [whole, first, second] = [
      await energy(from, to),
      await energy(from, middle),
      await energy(middle, to),
    ];
    assert.deepEqual([whole, first, second], [2998, 449, 2549]);
  });

  it('knows a module’s pulses and a flag for what they are', async () => {
    const rig = new TrendRig(folder.path, { config: { points: 'inputs.di1' } });
    const payload = { timestamp: new Date(START).toISOString(), quality: 'good', inputs: { di1: true } };
    rig.recorder.take({ topic: 'io', payload, device: { model: 'k3201', unit: 5 } });
    const [{ hasPulses, points }] = await rig.history.devices();
    assert.deepEqual([hasPulses, points[0].isFlag], [true, true]);
  });
});
