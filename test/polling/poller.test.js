const assert = require('node:assert/strict');
const { MODELS, Poller } = require('#src/index');
const { pointsOf } = require('#src/polling/points');
const { isUnder } = require('#src/records/journal-events');
const { words } = require('../support/bytes');
const { literalRig } = require('../support/literal-rig');

function polled(model, config, bus) {
  const parts = literalRig(model, { bus });
  const poller = new Poller(parts.device, config);
  const states = [];
  const events = [];
  poller.states.listen((state) => states.push(state));
  poller.events.listen((event) => events.push(event));
  const { deliver } = parts.rig;
  const setOnline = (isOnline) => (parts.rig.deliver = isOnline ? deliver : () => {});
  /** The events of one more poll. */
  async function poll(changes = {}, table = 'holding') {
    for (const [address, values] of Object.entries(changes))
      parts.registers.set(table, Number(address), values);
    events.length = 0;
    await parts.rig.run(poller.pollNow());
    return events.map(({ point, value, previous, severity }) => [point, value, previous, severity]);
  }
  return { ...parts, poller, states, events, poll, setOnline };
}

describe('the revision of a report', () => {
  it('moves with a counter, a code or a flag, there and back, but not with a current', async () => {
    const { poll, poller } = polled('rs80', { interval: 0 });
    const revisions = [];
    poller.reports.listen(({ revision }) => revisions.push(revision));
    await poll();
    for (const change of [{}, { 0x30: 999 }, { 0x1c: 77 }, { 0x18: 9 }, { 0x4e: 1 }, { 0x4e: 0 }, {}])
      await poll(change);
    const moves = revisions.slice(1).map((revision, index) => revision !== revisions[index]);
    assert.deepEqual(moves, [false, false, true, true, true, true, false]);
  });

  it('covers every point that suggests a record', () => {
    const hinting = Object.values(MODELS).flatMap((model) => {
      const hints = Object.values(model.journals ?? {}).flatMap(({ events }) => events?.hints ?? []);
      return pointsOf(model).filter(({ path }) => isUnder(hints, path));
    });
    assert.deepEqual(new Set(hinting.map(({ field }) => field.point.role)), new Set(['exact', 'signal']));
  });
});

describe('events', () => {
  it('at the first poll are the alarms and warnings that stand', async () => {
    assert.deepEqual(await polled('rs83c', { interval: 0 }).poll({ 0x25: 0b11 }), [
      ['unacknowledged.alarm', true, null, 'alarm'],
      ['unacknowledged.warning', true, null, 'warning'],
      ['health.ok', false, null, 'warning'],
      ['health.clockFault', true, null, 'alarm'],
    ]);
  });

  it('follow each change of a flag, under the name that the device has for it', async () => {
    const { poll, events } = polled('rs80', { interval: 0 });
    await poll();
    assert.deepEqual(await poll({ 0x30: 999 }), []);
    assert.deepEqual(await poll({ 0x21: 0b1001, 0x4e: 0x1001 }), [
      ['trip.overcurrent1', true, false, 'alarm'],
      ['trip.overcurrent2', false, true, 'info'],
      ['inputs.di1', true, false, 'info'],
      ['inputs.di2', false, true, 'info'],
    ]);
    assert.deepEqual(
      events.map(({ label, active }) => [label, active]),
      [
        ['Overcurrent 1 trip', true],
        ['Overcurrent 2 trip', false],
        ['Input DI1', true],
        ['Дверь', false],
      ],
    );
  });

  it('follow a channel’s status', async () => {
    const { poll, events } = polled('alfalog', { interval: 0 }, { language: 'ru' });
    await poll();
    assert.deepEqual(await poll({ 0xce: words('1100 F2E3') }, 'input'), [
      ['channels.ch1.status', 'underRange', 'ok', 'warning'],
    ]);
    assert.equal(events[0].label, 'Масло: ниже диапазона');
  });

  it('after an outage are what differs from the last good state', async () => {
    const { poll, setOnline, states } = polled('rs80', { interval: 0 });
    await poll();
    setOnline(false);
    assert.deepEqual(await poll(), []);
    assert.deepEqual(await poll(), [['quality', 'offline', 'good', 'alarm']]);
    assert.deepEqual(await poll(), []);
    setOnline(true);
    assert.deepEqual(await poll({ 0x20: 0 }), [
      ['quality', 'good', 'offline', 'info'],
      ['breaker.wornOut', false, true, 'info'],
    ]);
    assert.deepEqual(
      states.map(({ quality }) => quality),
      ['good', 'offline', 'good'],
    );
  });

  it('of a device that is offline from the start begin with that', async () => {
    const { poll, setOnline } = polled('k3201', { interval: 0 });
    setOnline(false);
    await poll();
    assert.deepEqual(await poll(), [['quality', 'offline', null, 'alarm']]);
  });

  it('use names that are read again after an outage', async () => {
    const { poll, setOnline, events } = polled('rs80', { interval: 0 });
    await poll();
    setOnline(false);
    await poll();
    await poll();
    setOnline(true);
    await poll({ 0x21: 0b1011, 0x700: words('4100') });
    assert.equal(events.at(-1).label, 'A');
  });
});

describe('emit: change', () => {
  it('ignores the clock, and measures the deadband from the value last sent', async () => {
    const { poll, states } = polled('rs83c', { interval: 0, emit: 'change', deadband: '10' });
    for (const [current, second] of [
      [100, 1],
      [100, 2],
      [106, 3],
      [110, 4],
      [111, 5],
      [100, 6],
      [99, 7],
    ]) {
      await poll({ 0x31: current, 0x2a: second });
    }
    assert.deepEqual(
      states.map((state) => state.currents.i1),
      [0.1, 0.111, 0.099],
    );
  });

  it('applies no deadband to flags and counters', async () => {
    const { poll, states } = polled('rs80', { interval: 0, emit: 'change', deadband: 50 });
    for (const changes of [{}, { 0x1c: 43 }, { 0x23: 0 }, { 0x30: 420 }]) await poll(changes);
    assert.equal(states.length, 3);
  });

  it('does not hold back a state that was asked for', async () => {
    const { rig, poller, poll } = polled('rs80', { interval: 0, emit: 'change' });
    await poll();
    assert.equal((await rig.run(poller.read())).secondary.ia, 4.12);
  });
});

describe('the schedule', () => {
  it('keeps its rate, and leaves no timer when the device is closed', async () => {
    const { rig, device, states } = polled('rs83c', { interval: 250 });
    await rig.clock.advance(9990);
    assert.equal(states.length, 40);
    await device.close();
    assert.equal(rig.clock.pendingTimers, 0);
  });

  it('sends nothing with an interval of 0', async () => {
    const { rig } = polled('rs83c', { interval: 0 });
    await rig.clock.advance(60_000);
    assert.deepEqual(rig.requests, []);
  });

  it('serves reads that wait together with one poll, and gives each its own copy', async () => {
    const { rig, poller, poll } = polled('rs83c', { interval: 0 });
    await poll();
    const before = rig.requests.length;
    const [first, second] = await rig.run(Promise.all([poller.read(), poller.read(), poller.read()]));
    assert.equal(rig.requests.length - before, 1);
    assert.deepEqual(first, second);
    assert.notEqual(first.currents, second.currents);
  });
});
