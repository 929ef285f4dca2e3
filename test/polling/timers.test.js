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

  it('go on when others of their group stop, and leave no timer when all have', async () => {
    const clock = new VirtualClock();
    const runs = [0, 0, 0];
    const all = runs.map((_, index) => new Schedule(clock, 1000, async () => void runs[index]++));
    all[0].stop();
    await clock.advance(1500);
    all[1].stop();
    await clock.advance(2000);
    all[2].stop();
    assert.deepEqual([runs, clock.pendingTimers], [[0, 2, 4], 0]);
    new Schedule(clock, 1000, async () => void runs[0]++);
    await clock.advance(1500);
    assert.equal(runs[0], 2);
  });

  it('make up one turn after the process has stood still, and then keep their rate', async () => {
    const clock = new VirtualClock();
    const [after, from, times] = [clock.after.bind(clock), clock.now(), []];
    new Schedule(clock, 1000, async () => void times.push(Math.round((clock.now() - from) / 100)));
    await clock.advance(500);
    clock.after = (milliseconds, callback) => after(milliseconds + 3500, callback);
    await clock.advance(1000);
    clock.after = after;
    await clock.advance(6000);
    assert.deepEqual(times, [0, 10, 55, 60, 70]);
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
