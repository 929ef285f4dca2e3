const assert = require('node:assert/strict');
const { Watchdog } = require('#nodes/runtime/watchdog');
const { Device } = require('#src/device/device');
const { Poller } = require('#src/polling/poller');
const { systemClock } = require('#src/support/clock');
const { Flow } = require('../support/flow');
const { Rig } = require('../support/rig');
const { VirtualClock } = require('../support/virtual-clock');

const MINUTE = 60_000;

function watched(rig, unit, interval, isExcused = () => false) {
  const watchdog = new Watchdog(isExcused);
  const barks = [];
  watchdog.silent.listen(({ isNews }) => barks.push(isNews));
  watchdog.watch({ bus: rig.bus, unit, interval });
  return { watchdog, barks };
}

function polled(rig, unit, config) {
  const poller = new Poller(rig.simulate('rs80', { unit }).device, config);
  const { watchdog, barks } = watched(rig, unit, config.interval);
  poller.reports.listen(() => watchdog.feed());
  return barks;
}

describe('the watchdog', () => {
  it('tells of a silence once, goes on asking for restarts, and tells of the next one', async () => {
    const rig = new Rig();
    const { watchdog, barks } = watched(rig, 1, 1000);
    await rig.clock.advance(7000);
    assert.deepEqual(barks, []);
    await rig.clock.advance(10_000);
    watchdog.feed();
    await rig.clock.advance(9000);
    assert.deepEqual(barks, [true, false, true]);
  });

  it('does not tell again of a failure that stands', async () => {
    const rig = new Rig();
    const { watchdog, barks } = watched(rig, 1, 1000);
    watchdog.feed(true);
    await rig.clock.advance(9000);
    assert.deepEqual(barks, [false]);
  });

  it('expects nothing with interval 0 or during a deploy, and no message with emit: change', async () => {
    const rig = new Rig();
    const barks = [
      watched(rig, 1, 0).barks,
      watched(rig, 1, 1000, () => true).barks,
      polled(rig, 2, { interval: 5000, emit: 'change', deadband: 100 }),
    ];
    await rig.clock.advance(MINUTE);
    assert.deepEqual(barks.flat(), []);
  });

  it('is quiet on a line so overloaded that a poll waits for hundreds of intervals', async () => {
    const rig = new Rig({ baudRate: 300, timeout: 60_000 });
    rig.deliver = (reply, { unit }) => unit !== 8 && rig.emit(reply, 4000);
    const barks = [1, 2, 3, 4, 5, 6, 7, 8].map((unit) => polled(rig, unit, { interval: 100 }));
    await rig.clock.advance(12 * MINUTE);
    assert.ok(rig.requests.length > 50);
    assert.deepEqual(barks.flat(), []);
  });

  it('is quiet through a long transfer, and notices its end beside a poll of the same unit', async () => {
    const rig = new Rig();
    rig.deliver = (reply) => rig.emit(reply, 200);
    polled(rig, 1, { interval: 1000 });
    const { barks } = watched(rig, 1, 100);
    const access = rig.open('rs80').access({ priority: 'bulk' });
    const transfer = async () => {
      while (rig.clock.now() < MINUTE) await access.read('holding', 0, 1);
    };
    await rig.run(transfer());
    assert.deepEqual(barks, []);
    await rig.clock.until(() => barks.length > 0, MINUTE);
  });

  describe('in a node', () => {
    const { prototype } = Device;
    const { poll } = prototype;
    const real = { ...systemClock };
    afterEach(() => {
      Object.assign(systemClock, real);
      prototype.poll = poll;
      return Flow.stop();
    });

    it('shows a poll that hangs in the status and to Catch, and gets it going again', async () => {
      const clock = new VirtualClock();
      for (const name of ['now', 'epoch', 'after']) systemClock[name] = clock[name].bind(clock);
      const flow = await Flow.start([
        { id: 'bus', type: 'substation-bus', transport: 'simulator' },
        { id: 'relay', type: 'rs80', bus: 'bus' },
      ]);
      const status = () => flow.statuses.at(-1) ?? {};
      await clock.until(() => status().fill === 'green');
      prototype.poll = () => new Promise(() => {});
      await clock.advance(MINUTE);
      assert.deepEqual([status().fill, status().text], ['red', 'silent: restarting (simulated)']);
      assert.deepEqual(
        flow.errors.map(({ error }) => error.code),
        ['TIMEOUT'],
      );

      prototype.poll = poll;
      const before = flow.output('relay', 1).length;
      await clock.until(() => status().fill === 'green' && flow.output('relay', 1).length > before, MINUTE);
      assert.equal(flow.errors.length, 1);
    });
  });
});
