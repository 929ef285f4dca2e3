const assert = require('node:assert/strict');
const { TimeZone } = require('#src/index');

const wall = (month, day, hour, minute) => ({
  year: 2026,
  month,
  day,
  hour,
  minute,
  second: 0,
  millisecond: 0,
});

describe('a wall clock', () => {
  const berlin = new TimeZone('Europe/Berlin');

  it('takes the offset of its season and zone', () => {
    assert.equal(berlin.formatWallTime(wall(1, 5, 9, 0)), '2026-01-05T09:00:00.000+01:00');
    assert.equal(berlin.formatWallTime(wall(3, 29, 3, 0)), '2026-03-29T03:00:00.000+02:00');
    assert.equal(berlin.formatWallTime(wall(10, 25, 3, 0)), '2026-10-25T03:00:00.000+01:00');
    assert.equal(new TimeZone('UTC').formatWallTime(wall(1, 5, 9, 0)), '2026-01-05T09:00:00.000+00:00');
    assert.equal(
      new TimeZone('America/St_Johns').formatWallTime(wall(1, 5, 9, 0)),
      '2026-01-05T09:00:00.000-03:30',
    );
  });

  it('in the repeated hour is taken nearest to the time of reading, or else as the first', () => {
    const twice = wall(10, 25, 2, 30);
    assert.equal(berlin.formatWallTime(twice), '2026-10-25T02:30:00.000+02:00');
    assert.equal(
      berlin.formatWallTime(twice, Date.parse('2026-10-25T01:31Z')),
      '2026-10-25T02:30:00.000+01:00',
    );
  });

  it('in the skipped hour keeps its digits', () => {
    assert.equal(berlin.formatWallTime(wall(3, 29, 2, 30)), '2026-03-29T02:30:00.000+01:00');
  });

  it('is null on a date that no calendar has', () => {
    for (const impossible of [
      wall(2, 29, 0, 0),
      wall(0, 1, 0, 0),
      wall(13, 1, 0, 0),
      wall(1, 0, 0, 0),
      wall(1, 1, 24, 0),
      wall(1, 1, 0, 60),
    ]) {
      assert.equal(berlin.formatWallTime(impossible), null);
    }
  });
});
