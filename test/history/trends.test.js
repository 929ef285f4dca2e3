const assert = require('node:assert/strict');
const fc = require('fast-check');
const { decodeBlock, encodeBlock } = require('#src/history/trends/block');
const { tempFolder } = require('../support/temp-folder');
const { TrendRig, START, SECOND, MINUTE, HOUR, DAY } = require('./trend-rig');

const flat = (value) => [value, value, value];

describe('a trend', () => {
  const folder = tempFolder();
  afterEach(() => TrendRig.closeAll());

  it('holds a value until the next poll, and weighs the mean by time', async () => {
    const rig = new TrendRig(folder.path);
    [10, 10, 10, 40].forEach((x, index) => rig.state(START + 100 * index, { x }));
    rig.state(START + 3200, { x: 0 });
    assert.deepEqual(await rig.trend(START, START + 5000, SECOND), [
      [10, 17.5, 40],
      flat(40),
      flat(40),
      flat(0),
      null,
    ]);
    assert.deepEqual(await rig.trend(START, START + MINUTE, MINUTE), [[0, 24.38, 40]]);
  });

  it('has a gap from the last good reading on: offline, silent, or without a value', async () => {
    const rig = new TrendRig(folder.path);
    const readings = [
      [0, { x: 5 }],
      [3, null],
      [5, { x: 6 }],
      [7, { x: null }],
      [9, { x: 7 }],
      [99, { x: 8 }],
    ];
    for (const [second, values] of readings) rig.state(START + second * SECOND, values);
    const rows = await rig.trend(START, START + 100 * SECOND, SECOND);
    assert.deepEqual(
      rows.flatMap((row, second) => (row ? [[second, row[1]]] : [])),
      [
        [0, 5],
        [5, 6],
        [9, 7],
        [99, 8],
      ],
    );
  });

  it('has a gap where a poll failed, though the device never counted as offline', async () => {
    const rig = new TrendRig(folder.path);
    const sender = { deviceNode: 'node', device: { model: 'table', unit: 1 } };
    for (const [second, followsFailure] of [
      [0, false],
      [2, false],
      [5, true],
    ]) {
      const state = { quality: 'good' };
      rig.recorder.takePoll({
        deviceNode: 'node',
        model: 'table',
        unit: 1,
        sendsAll: true,
        state,
        followsFailure,
      });
      rig.state(START + second * SECOND, { x: 5 }, sender);
    }
    const rows = await rig.trend(START, START + 6 * SECOND, SECOND);
    assert.deepEqual(rows, [flat(5), flat(5), flat(5), null, null, flat(5)]);
  });

  it('keeps a peak of one second in minutes and quarters, also after a restart', async () => {
    const first = new TrendRig(folder.path);
    const peakAt = START + 7 * MINUTE + 3 * SECOND;
    await first.feed(START, START + 3 * HOUR, (time) => (time === peakAt ? 1000.5 : 100.5));
    await TrendRig.closeAll();
    const rig = new TrendRig(folder.path);
    assert.deepEqual((await rig.trend(START, START + HOUR, 15 * MINUTE)).slice(0, 2), [
      [100.5, 101.5, 1000.5],
      flat(100.5),
    ]);
    assert.deepEqual((await rig.trend(START, START + HOUR, MINUTE)).slice(6, 9), [
      flat(100.5),
      [100.5, 115.5, 1000.5],
      flat(100.5),
    ]);
    const year = await rig.trend(START - 300 * DAY - 1234, START + 65 * DAY, DAY);
    assert.deepEqual(
      year.filter(Boolean).map(([, , max]) => max),
      [1000.5],
    );
  });

  it('has the whole last hour by the second, whenever it is asked', async () => {
    const rig = new TrendRig(folder.path);
    const valueAt = (time) => (time / SECOND) % 97;
    for (let end = START + HOUR; end <= START + 3 * HOUR; end += 20 * MINUTE) {
      await rig.feed(end === START + HOUR ? START : end - 20 * MINUTE, end, valueAt);
      const expected = Array.from({ length: 3600 }, (_, second) =>
        flat(valueAt(end - HOUR + second * SECOND)),
      );
      assert.deepEqual(await rig.trend(end - HOUR, end, SECOND), expected);
    }
  });

  it('does not spread an old minute over an outage inside it', async () => {
    const rig = new TrendRig(folder.path);
    await rig.feed(START, START + 10 * SECOND, () => 5);
    rig.state(START + 10 * SECOND, null);
    await rig.feed(START + MINUTE, START + 4 * HOUR, () => 6);
    const rows = await rig.trend(START, START + 90 * SECOND, 15 * SECOND);
    assert.deepEqual(rows, [flat(5), null, null, null, flat(6), flat(6)]);
  });

  it('agrees with the readings, for any steps', async () => {
    const rig = new TrendRig(folder.path);
    const random = fc.sample(fc.integer({ min: -5000, max: 5000 }), { seed: 7, numRuns: 150 * 60 });
    const valueAt = (time) =>
      Math.floor(time / (7 * MINUTE)) % 5 ? random[(time - START) / SECOND] / 10 : null;
    await rig.feed(START, START + 150 * MINUTE, valueAt);
    const questions = fc.oneof(
      fc
        .tuple(fc.integer({ min: 0, max: 140 }), fc.integer({ min: 1, max: 40 }))
        .map((both) => both.map((minutes) => minutes * MINUTE)),
      fc
        .tuple(fc.integer({ min: 5400, max: 8900 }), fc.integer({ min: 1, max: 999 }))
        .map((both) => both.map((seconds) => seconds * SECOND)),
    );
    for (const [offset, step] of fc.sample(questions, { seed: 8, numRuns: 30 })) {
      const rows = await rig.trend(START + offset, START + 150 * MINUTE, step);
      rows.forEach((row, index) => {
        const times = Array.from(
          { length: step / SECOND },
          (_, second) => START + offset + index * step + second * SECOND,
        );
        const values = times
          .filter((time) => time < START + 150 * MINUTE)
          .map(valueAt)
          .filter((value) => value !== null);
        assert.deepEqual(
          row && [row[0], row[2]],
          values.length ? [Math.min(...values), Math.max(...values)] : null,
        );
        if (row)
          assert.ok(Math.abs(row[1] - values.reduce((sum, value) => sum + value) / values.length) < 0.003);
      });
    }
  });

  it('has 25 hours on the day on which summer time ends', async () => {
    const rig = new TrendRig(folder.path, { zone: 'Europe/Kyiv' });
    rig.state(Date.parse('2026-10-25T03:30+03:00'), { x: 1 });
    rig.state(Date.parse('2026-10-25T03:30+02:00'), { x: 2 });
    const rows = await rig.history.trend({
      point: 'meter/values/x',
      from: '2026-10-25',
      to: '2026-10-25',
      step: HOUR,
    });
    assert.equal(rows.length, 25);
    assert.deepEqual(
      rows.slice(3, 5).map(({ time, mean }) => [time, mean]),
      [
        ['2026-10-25T03:00:00.000+03:00', 1],
        ['2026-10-25T03:00:00.000+02:00', 2],
      ],
    );
  });

  it('neither fills nor deletes anything when the clock jumps ahead, and loses no peak when it comes back', async () => {
    const rig = new TrendRig(folder.path, { config: { days: 2 } });
    await rig.feed(START, START + HOUR, () => 50, 10 * SECOND);
    await rig.feed(START + 9000 * DAY, START + 9000 * DAY + 2 * HOUR, () => 1, 10 * SECOND);
    await rig.feed(START + 30 * MINUTE, START + 2 * HOUR, () => 20, 10 * SECOND);
    const rows = await rig.trend(START, START + 3 * HOUR, 30 * MINUTE);
    assert.deepEqual(
      rows.map((row) => row && [row[0], row[2]]),
      [[50, 50], [20, 50], [20, 20], [20, 20], null, null],
    );
  });

  it('keeps so many days of running, the last week by the minute', async () => {
    const rig = new TrendRig(folder.path, { config: { days: 9 } });
    for (let hour = 0; hour < 12 * 24; hour++) {
      for (const minute of [0, 1])
        rig.state(START + hour * HOUR + minute * MINUTE + minute * 5000, { x: minute });
      if (hour % 6 === 5) await rig.history.trends.write();
    }
    const days = await rig.trend(START - 12 * HOUR, START + 12.5 * DAY, DAY);
    assert.deepEqual(days.map(Boolean), [false, false, false, ...Array(10).fill(true)]);
    assert.deepEqual(await rig.trend(START + 5 * DAY, START + 5 * DAY + 2 * MINUTE, MINUTE), [
      flat(0),
      flat(1),
    ]);
    assert.deepEqual(await rig.trend(START + 4 * DAY, START + 4 * DAY + 2 * MINUTE, MINUTE), [
      null,
      [0, 0.5, 1],
    ]);
  });

  it('goes on for a site that sends only changes, until shortly before the site is lost', async () => {
    const rig = new TrendRig(folder.path);
    rig.state(START, { x: 7 }, { site: 'north', pollInterval: 1000 });
    await rig.clock.advance(10 * MINUTE);
    rig.recorder.take({ site: 'north', topic: 'quality', payload: { point: 'quality', value: 'offline' } });
    await rig.clock.advance(10 * MINUTE);
    const rows = await rig.trend(START, START + 20 * MINUTE, MINUTE, 'north/meter/values/x');
    assert.deepEqual(rows, [...Array(9).fill(flat(7)), ...Array(11).fill(null)]);
  });

  it('has a value in a last step that is shorter than a second', async () => {
    const rig = new TrendRig(folder.path);
    await rig.feed(START, START + 3 * SECOND, () => 5);
    assert.deepEqual((await rig.trend(START + 600, START + 2900, SECOND)).at(-1), [5, 5, 5]);
  });

  it('still tells a report which time was simulated, once a real device has the id', async () => {
    const rig = new TrendRig(folder.path, { start: START + HOUR });
    for (const [second, simulated] of [true, true, false, false].entries())
      rig.state(
        START + second * SECOND,
        { x: 1 },
        { device: { model: 'device', simulated, points: { 'values.x': { unit: 'kWh' } } } },
      );
    const isSimulated = async (from) => (await rig.history.report({ from })).rows[0].simulated;
    assert.deepEqual([await isSimulated(START), await isSimulated(START + 3 * SECOND)], [true, false]);
  });

  it('does not count a centre’s own events as a device that gives values', () => {
    const { recorder } = new TrendRig(folder.path);
    recorder.take({ topic: 'centre/quality', payload: { point: 'quality', value: 'good' } });
    assert.deepEqual(recorder.counts, { devices: 0, good: 0, points: 0 });
  });

  it('keeps the points that are chosen, a flag as 1 or 0', async () => {
    const rig = new TrendRig(folder.path, { config: { points: 'values.do*' } });
    rig.state(START, { x: 1, door: true });
    assert.deepEqual(await rig.trend(START, START + SECOND, SECOND, 'meter/values/door'), [flat(1)]);
    await assert.rejects(rig.trend(START, START + SECOND, SECOND), {
      code: 'BAD_INPUT',
      message: /no point "meter\/values\/x".*"points"/,
    });
  });

  it('refuses a bad question, and names the cause', async () => {
    const { history } = new TrendRig(folder.path);
    const point = 'meter/values/x';
    for (const [query, message] of [
      [{}, /"point" is missing/],
      [{ point, step: 0 }, /"step" is 0/],
      [{ point, from: 'yesterday' }, /"from" is "yesterday"/],
      [{ point, from: 1e300 }, /"from" is not between/],
      [{ point, from: '2026-03-06', to: '2026-03-04' }, /ends before it begins/],
      [{ point, from: '2020-01-01', step: 1000 }, /Set "step" to \d+ ms or more/],
      [{ point, form: 5 }, /is not a query/],
      [{ point: "x'; DROP TABLE points; --" }, /No device with such an id/],
    ])
      await assert.rejects(history.trend(query), { code: 'BAD_INPUT', message });
  });
});

describe('a block of buckets', () => {
  it('has the bytes of format 1', () => {
    const buckets = [
      { start: 120_000, length: MINUTE, min: 1.5, mean: 1.75, max: 2, peakAt: 125_000, seconds: 60 },
      { start: 180_000, length: MINUTE, min: 1.2, mean: 1.2, max: 1.2, peakAt: 180_000, seconds: 60 },
    ];
    const block = encodeBlock(3, buckets);
    assert.equal(block.subarray(0, -2).toString('hex'), '0301' + '3d030205fa0105' + '0e');
    assert.deepEqual(decodeBlock(3, MINUTE, block), buckets);
  });

  it('gives back every minimum and maximum exactly', () => {
    const value = fc.oneof(
      fc.integer().map((whole) => whole / 100),
      fc.double({ noNaN: true, noDefaultInfinity: true }),
    );
    const bucket = fc.tuple(value, value, fc.integer({ min: 1, max: 5 }), fc.integer({ min: 1, max: 130 }));
    const property = fc.property(fc.array(bucket, { minLength: 1 }), (given) => {
      let start = START;
      const buckets = given.map(([one, other, gap, seconds]) => {
        const [min, max] = [Math.min(one, other) + 0, Math.max(one, other) + 0];
        return {
          start: (start += gap * MINUTE),
          length: MINUTE,
          min,
          mean: min,
          max,
          peakAt: start,
          seconds,
        };
      });
      assert.deepEqual(decodeBlock(1, MINUTE, encodeBlock(1, buckets)), buckets);
    });
    fc.assert(property, { seed: 3, numRuns: 300 });
  });
});
