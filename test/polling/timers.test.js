const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const { systemClock } = require('../../dist/src/support/clock');
const { Notifier } = require('../../dist/src/support/notifier');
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
      const { systemClock } = require(${JSON.stringify(require.resolve('../../dist/src/support/clock'))});
      systemClock.after(3_600_000, () => console.log('cancelled')).cancel();
      systemClock.after(300, () => console.log('cancelled')).cancel();
      systemClock.after(300, () => console.log('fired'));`;
    assert.equal(execFileSync(process.execPath, ['-e', script], { timeout: 20_000 }).toString(), 'fired\n');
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
