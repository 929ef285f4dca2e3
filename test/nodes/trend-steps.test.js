const assert = require('node:assert/strict');
const { offsetsIn, stepsOf } = require('#nodes/screen/trend-steps');
const { TimeZone } = require('#src/support/time-zone');

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const NOW = Date.parse('2026-11-10T09:41:07.300Z');
const formatIn = (name) => TimeZone.prototype.format.bind(new TimeZone(name));
const kyiv = formatIn('Europe/Kyiv');

describe('the steps of a chart', () => {
  it('end with the one that holds the present, and begin at round times of the substation', () => {
    const ends = (span, format = kyiv) => {
      const { from, to, step } = stepsOf({ span }, NOW, format);
      assert.equal(to - from, span);
      return [step, format(to).slice(0, 19)];
    };
    assert.deepEqual(ends(HOUR), [5000, '2026-11-10T11:41:10']);
    assert.deepEqual(ends(DAY), [2 * MINUTE, '2026-11-10T11:42:00']);
    assert.deepEqual(ends(7 * DAY), [15 * MINUTE, '2026-11-10T11:45:00']);
    assert.deepEqual(ends(31 * DAY, formatIn('Asia/Kathmandu')), [HOUR, '2026-11-10T16:00:00']);
    assert.deepEqual(ends(366 * DAY), [12 * HOUR, '2026-11-10T12:00:00']);
  });

  it('are no finer than what is still kept', () => {
    const stepAt = (age) => stepsOf({ span: 5 * MINUTE, to: NOW - age }, NOW, kyiv).step;
    assert.deepEqual([50 * MINUTE, 2 * HOUR, 8 * DAY].map(stepAt), [1000, MINUTE, 15 * MINUTE]);
  });

  it('come with the instants at which summer time begins and ends', () => {
    const offsets = offsetsIn(stepsOf({ span: 366 * DAY }, NOW, kyiv), kyiv);
    assert.deepEqual(offsets.slice(1), [
      [Date.parse('2026-03-29T01:00Z'), 3 * HOUR],
      [Date.parse('2026-10-25T01:00Z'), 2 * HOUR],
    ]);
    assert.equal(offsets[0][1], 2 * HOUR);
  });
});
