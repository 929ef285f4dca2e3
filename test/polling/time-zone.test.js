const assert = require('node:assert/strict');
const fc = require('fast-check');
const { DateTime } = require('luxon');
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

describe('an instant as text', () => {
  it('is what luxon writes, in zones that share their digits', () => {
    const zones = ['UTC', 'Europe/Kyiv', 'America/St_Johns', 'Asia/Kathmandu'].map(
      (name) => new TimeZone(name),
    );
    const property = fc.property(fc.integer({ min: 946_684_800_000, max: 4_102_444_800_000 }), (digits) => {
      for (const zone of zones) {
        const epoch = digits - 60_000 * DateTime.fromMillis(digits, { zone: zone.name }).offset;
        const expected = DateTime.fromMillis(epoch, { zone: zone.name }).toFormat(
          "yyyy-MM-dd'T'HH:mm:ss.SSSZZ",
        );
        assert.equal(zone.format(epoch), expected);
      }
    });
    fc.assert(property, { seed: 1 });
  });
});
