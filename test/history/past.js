// A past for the report's tests, made of plain lists.
const { addTo, startOf, SECOND, QUARTER, DAY } = require('#src/history/trends/bucket');

/** Each reading is `[time, value]`, and stands for `seconds` of good data. */
function bucketsOf(readings, length, seconds = 1) {
  const buckets = new Map();
  for (const [time, value] of readings)
    addTo(buckets, length, { start: time, min: value, mean: value, max: value, peakAt: time, seconds });
  return [...buckets.values()].sort((a, b) => a.start - b.start);
}

/** As the history answers: quarters of an hour for a long period, and the finest that is kept for a short one. */
function pastOf({ readings = {}, changes = {}, finest = SECOND, seconds = 1 }) {
  const tier = (length) =>
    Object.fromEntries(Object.entries(readings).map(([id, all]) => [id, bucketsOf(all, length, seconds)]));
  const [fine, coarse] = [tier(finest), tier(QUARTER)];
  return {
    buckets(point, { from, to }) {
      const inPeriod = (all = []) => all.filter(({ start, length }) => start + length > from && start < to);
      const isWhole = ({ start }) =>
        to - from > DAY && startOf(start, QUARTER) >= from && startOf(start, QUARTER) + QUARTER <= to;
      const ends = inPeriod(fine[point]).filter((bucket) => !isWhole(bucket));
      return [...inPeriod(coarse[point]).filter(isWhole), ...ends].sort((a, b) => a.start - b.start);
    },
    changes(point, { from, to }) {
      const all = (changes[point] ?? []).map(([time, value]) => ({ time, value }));
      const before = all.filter(({ time }) => time < from).slice(-1);
      return [...before, ...all.filter(({ time }) => time >= from && time < to)];
    },
  };
}

const deviceOf = (id, more) => ({
  ...{ id, site: null, name: id, simulated: false, isStation: false, points: [], bays: [] },
  ...more,
});

module.exports = { pastOf, deviceOf, NO_TRIPS: { incidents: [], complete: {} } };
