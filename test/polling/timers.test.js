const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { systemClock } = require('#src/support/clock');
const { Notifier } = require('#src/support/notifier');
const { Schedule } = require('#src/polling/schedule');
const { VirtualClock } = require('../support/virtual-clock');
const { eventually } = require('../support/wait');

describe('the system clock’s timers', () => {
  it('fire once each and in their order, but for those that were cancelled', async () => {
    const fired = [];
    const after = (name, work) =>
      systemClock.after(200, () => {
        fired.push(name);
        work?.();
      });
    after('alone and cancelled').cancel();
    const first = after('first', () => [first, third].forEach((timer) => timer.cancel()));
    after('cancelled').cancel();
    const third = after('cancelled by the first');
    after('last', () => after('set by the last'));
    await eventually(() => fired.length >= 3);
    assert.deepEqual(fired, ['first', 'last', 'set by the last']);
  });

  it('never fire early if they are exact, and can be cancelled in the last stretch too', async () => {
    const fired = [];
    const start = systemClock.now();
    for (const wait of [0.2, 4]) systemClock.after(wait, () => fired.push('cancelled'), true).cancel();
    for (const wait of [0.4, 6.5])
      systemClock.after(wait, () => fired.push(systemClock.now() - start >= wait), true);
    await eventually(() => fired.length >= 2);
    assert.deepEqual(fired, [true, true]);
  });

  it('keep the process alive only while one of them waits', () => {
    const script = `
      const { systemClock } = require(${JSON.stringify(require.resolve('#src/support/clock'))});
      systemClock.after(3_600_000, () => console.log('cancelled')).cancel();
      systemClock.after(300, () => console.log('cancelled')).cancel();
      systemClock.after(300, () => console.log('fired'));`;
    assert.equal(execFileSync(process.execPath, ['-e', script], { timeout: 20_000 }).toString(), 'fired\n');
  });
});

describe('schedules with one interval', () => {
  for (const [interval, groups] of [
    [30, 2],
    [200, 2],
    [250, 3],
    [1000, 10],
  ]) {
    it(`of ${interval} ms fall due in ${groups} groups, each at an even rate`, async () => {
      const clock = new VirtualClock();
      const runs = Array.from({ length: 200 }, () => []);
      for (const times of runs) {
        new Schedule(clock, interval, async () => void times.push(clock.now()));
        await clock.advance(interval / 97);
      }
      await clock.advance(5 * interval);
      for (const [first, second, third, fourth] of runs) {
        assert.ok(Math.abs(second - first - interval) <= Math.min(50, interval / 4) + 1);
        assert.deepEqual([third - second, fourth - third].map(Math.round), [interval, interval]);
      }
      assert.equal(new Set(runs.map((times) => Math.round(times[1]) % interval)).size, groups);
    });
  }
});

describe('schedules that are made together', () => {
  function schedules(clock, count) {
    const [from, begun] = [clock.now(), []];
    const all = Array.from(
      { length: count },
      (_, index) =>
        new Schedule(
          clock,
          600_000,
          async () => void begun.push({ index, at: Math.round(clock.now() - from) }),
        ),
    );
    return { all, begun, countAt: (time) => begun.filter(({ at }) => at === time).length };
  }

  it('begin once each, in groups that hold no neighbours, and one that is made later begins at once', async () => {
    const clock = new VirtualClock();
    const { begun, countAt } = schedules(clock, 100);
    await clock.advance(1000);
    assert.deepEqual([0, 25, 50, 75].map(countAt), [25, 25, 25, 25]);
    assert.deepEqual(
      begun.slice(0, 3).map(({ index }) => index),
      [0, 4, 8],
    );
    assert.equal(new Set(begun.map(({ index }) => index)).size, 100);
    const later = schedules(clock, 1);
    await clock.advance(1);
    assert.equal(later.countAt(0), 1);
  });

  it('begin more slowly while the process lags, but all begin however much it does', async () => {
    for (const [lag, step] of [
      [10, 85],
      [1000, 1150],
    ]) {
      const clock = new VirtualClock();
      const after = clock.after.bind(clock);
      clock.after = (milliseconds, callback) => after(milliseconds + lag, callback);
      const { countAt } = schedules(clock, 75);
      await clock.advance(5000);
      assert.deepEqual([lag, lag + step, lag + 2 * step].map(countAt), [25, 25, 25]);
    }
  });

  it('do not begin once they are stopped, and leave no timer', async () => {
    const clock = new VirtualClock();
    const { all, begun } = schedules(clock, 100);
    await clock.advance(1);
    for (const schedule of all) schedule.stop();
    assert.equal(clock.pendingTimers, 0);
    const later = schedules(clock, 1);
    await clock.advance(1000);
    assert.deepEqual([begun.length, later.countAt(0)], [25, 1]);
  });
});

describe('a notifier', () => {
  it('keeps the order of its listeners while they come and go', () => {
    const notifier = new Notifier();
    const heard = [];
    const listen = (name) => notifier.listen((value) => heard.push(name + value));
    const [stopA] = ['a', 'b'].map(listen);
    notifier.notify(1);
    stopA();
    listen('c');
    stopA();
    notifier.notify(2);
    assert.deepEqual(heard, ['a1', 'b1', 'b2', 'c2']);
  });
});
