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

  it('keep the process alive only while one of them waits', () => {
    const script = `
      const { systemClock } = require(${JSON.stringify(require.resolve('#src/support/clock'))});
      systemClock.after(3_600_000, () => console.log('cancelled')).cancel();
      systemClock.after(300, () => console.log('cancelled')).cancel();
      systemClock.after(300, () => console.log('fired'));`;
    assert.equal(execFileSync(process.execPath, ['-e', script], { timeout: 20_000 }).toString(), 'fired\n');
  });
});

describe('schedules that are made together', () => {
  async function firstRuns(clock, count) {
    const [from, times] = [clock.now(), []];
    const note = async () => void times.push(Math.round(clock.now() - from));
    const schedules = Array.from({ length: count }, () => new Schedule(clock, 60_000, note));
    await clock.advance(5000);
    for (const schedule of schedules) schedule.stop();
    assert.equal(times.length, count);
    return times;
  }

  it('begin fifty at a time, and one that is made later begins at once', async () => {
    const clock = new VirtualClock();
    const times = await firstRuns(clock, 101);
    assert.deepEqual([times[0], times[49], times[50], times[99], times[100]], [0, 0, 75, 75, 150]);
    assert.deepEqual(await firstRuns(clock, 1), [0]);
  });

  it('all begin within five seconds, however many they are', async () => {
    assert.ok((await firstRuns(new VirtualClock(), 4000)).at(-1) > 4000);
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
