const assert = require('node:assert/strict');
const { JournalFollower, OscillogramFollower, Poller } = require('#src/index');
const { RelayLine } = require('../support/relay-line');

const WATCHED = { interval: 20_000, watchInterval: 100 };
/** Milliseconds on the wire at 19200 baud, with the gap. */
const [POLL, WATCH] = [74.4, 19.2];

async function startedLine(count, config) {
  const line = new RelayLine(count, config);
  await line.clock.advance((300 * count * 19200) / (config.baudRate ?? 19200));
  return line;
}

const unitsOf = (events) => events.map(({ unit }) => unit).sort((a, b) => a - b);

const faultsIn = (line) => line.events.filter(({ point }) => point === 'fault');

/** Gives the time of the last alarm. */
function assertInOrder({ alarms, records }, units) {
  assert.deepEqual([unitsOf(alarms), unitsOf(records)], [units, units]);
  assert.ok(alarms.at(-1).at <= records[0].at, `${alarms.at(-1).at} ms, ${records[0].at} ms`);
  assert.ok(records.every(({ record }) => record?.type === 'overcurrent1'));
  return alarms.at(-1).at;
}

describe('a busbar fault', () => {
  it('gives the last of 8 alarms on 32 relays in 0.7 of the time of full polls', async () => {
    const line = await startedLine(32, WATCHED);
    const [scattered, neighbours] = [
      [1, 5, 9, 13, 17, 21, 25, 29],
      [9, 10, 11, 12, 13, 14, 15, 16],
    ];
    // On average, a loop has seen the last of them after so many polls.
    for (const [units, polls] of [
      [scattered, 31],
      [neighbours, 23],
    ]) {
      const last = assertInOrder(await line.trip(units), units);
      assert.ok(last <= 0.7 * polls * POLL, `${last} ms`);
      line.acknowledge();
      await line.clock.advance(4000);
    }
  });

  for (const [name, config] of Object.entries({
    'without watchInterval': { interval: 60_000 },
    'on an overloaded line': { interval: 100 },
    'behind a Modbus TCP gateway': { ...WATCHED, transport: 'tcp' },
    'in a station': { ...WATCHED, inStation: true },
  })) {
    it(`gives every alarm before any record ${name}`, async () => {
      const line = await startedLine(6, config);
      assertInOrder(await line.trip([1, 4, 6]), [1, 4, 6]);
    });
  }

  it('loses no record where all together take far more than 20 s, beside journal nodes', async () => {
    const line = await startedLine(6, { ...WATCHED, baudRate: 2400, oldRecords: 20 });
    for (const { device } of line.relays) new JournalFollower(device, {}, { deliver() {} });
    const events = await line.trip([1, 2, 3, 4, 5, 6]);
    assertInOrder(events, [1, 2, 3, 4, 5, 6]);
    assert.ok(events.records.at(-1).at > 30_000);
  });

  it('holds a record that a routine look finds before any poll', async () => {
    const line = await startedLine(3, { interval: 20_000 });
    await line.clock.advance(25_000);
    assertInOrder(await line.trip([1, 2, 3]), [1, 2, 3]);
  });

  it('waits once for a relay that has lost its supply', async () => {
    const line = await startedLine(4, { interval: 60_000 });
    line.relays[1].simulated.isOnline = false;
    const { alarms, records } = await line.trip([1, 4]);
    assertInOrder({ alarms, records }, [1, 4]);
    assert.ok(records[0].at - alarms[0].at < 1000, `${records[0].at - alarms[0].at} ms`);
  });

  it('gives its records while another relay keeps tripping', async () => {
    const line = await startedLine(4, WATCHED);
    const chatter = () => {
      line.relays[0].simulated.fault({ reclose: 'none' });
      line.clock.after(150, chatter);
    };
    chatter();
    const { records } = await line.trip([3, 4]);
    const others = records.filter(({ unit }) => unit > 1);
    assert.deepEqual(unitsOf(others.filter(({ record }) => record)), [3, 4]);
    assert.ok(others[1].at < 15_000, `${others[1].at} ms`);
  });

  it('reads first the record of a relay whose latch was already set', async () => {
    const line = await startedLine(6, { interval: 20_000 });
    line.relays[5].simulated.set({ 'unacknowledged.overcurrent1': true });
    await line.clock.advance(20_000);
    const { records } = await line.trip([1, 2, 3, 4, 5, 6]);
    assert.ok(records.findIndex(({ unit }) => unit === 6) <= 1, String(records.map(({ unit }) => unit)));
  });

  it('loses no record if the link drops for a moment during the scan', async () => {
    const line = await startedLine(6, WATCHED);
    line.clock.after(400, () => line.rig.dropLink());
    assertInOrder(await line.trip([1, 4, 6]), [1, 4, 6]);
  });

  it('loses no record behind a slow modem whose polls fill the line', async () => {
    const line = await startedLine(3, { interval: 2000, oldRecords: 12, timeout: 3000 });
    await line.clock.advance(20_000);
    line.rig.deliver = (reply) => line.rig.emit(reply, 780);
    assertInOrder(await line.trip([2]), [2]);
  });

  it('loses no record of a relay that trips again while each is read', async () => {
    const line = await startedLine(2, { interval: 500, baudRate: 4800 });
    await line.clock.advance(5600);
    const currents = Array.from({ length: 12 }, (_, index) => 10 + index);
    for (const current of currents) {
      line.relays[1].simulated.fault({ reclose: 'none', current });
      await line.clock.advance(1300);
    }
    await line.clock.until(() => faultsIn(line).length === currents.length, 20_000);
    assert.deepEqual(
      faultsIn(line).map(({ record }) => record?.secondary.ia),
      currents,
    );
  });

  it('lets a poll that a command waits for make all its requests during the scan', async () => {
    const line = await startedLine(16, { interval: 60_000 });
    void line.trip([1]);
    await line.clock.until(() => line.events.some(({ active }) => active));
    const poller = new Poller(line.rig.simulate('k3201', { unit: 40 }).device, { interval: 60_000 });
    await line.clock.advance(20);
    line.rig.requests.length = 0;
    await line.rig.run(poller.pollNow());
    const own = line.rig.requests.filter(({ unit }) => unit === 40).length;
    assert.ok(own > 2 && line.rig.requests.length <= 1.5 * own + 1, `${own} of ${line.rig.requests.length}`);
  });

  it('leaves the watches their time beside journal nodes and the download of its oscillograms', async () => {
    const line = await startedLine(32, WATCHED);
    const units = [1, 5, 9, 13, 17, 21, 25, 29];
    for (const { device } of units.map((unit) => line.relays[unit - 1]))
      for (const Follower of [JournalFollower, OscillogramFollower])
        new Follower(device, { start: 'new' }, { deliver() {} });
    await line.clock.advance(15_000);
    assertInOrder(await line.trip(units), units);
    line.rig.requests.length = 0;
    await line.clock.advance(25_000);
    const frames = line.rig.requests.filter(({ pdu }) => pdu[0] === 0x41).length;
    const times = line.rig.requests
      .filter(({ unit, pdu }) => unit === 2 && pdu[2] === 0x1c)
      .map(({ at }) => at);
    const longest = Math.max(...times.map((at, index) => (times[index + 1] ?? line.clock.now()) - at));
    assert.ok(
      frames > 80 && times.length > 5 && longest < 4000,
      `${frames} frames, ${longest} ms between watches`,
    );
  });
});

describe('a trip just after the start', () => {
  it('gives its fault once, with the id of its latch, also before the relay’s first poll', async () => {
    const line = new RelayLine(8, { ...WATCHED, oldRecords: 2 });
    const [{ feed }, messages, warnings] = [line.relays[7], [], []];
    feed.messages.listen((message) => message.tripId && messages.push(message));
    feed.earlierTrips.listen((warning) => warnings.push(warning));
    await line.clock.advance(900);
    assertInOrder(await line.trip([8]), [8]);
    await line.clock.advance(3000);
    assert.deepEqual(
      messages.map(({ payload, tripId }) => [payload.point, tripId]),
      ['unacknowledged.overcurrent1', 'fault'].map((point) => [point, messages[0].tripId]),
    );
    assert.deepEqual([unitsOf(faultsIn(line)), warnings], [[8], []]);
  });

  it('is not made of old records by a relay’s clock that stands still or has restarted', async () => {
    // The old records are dated to the start, 09.120 s. Relay 5 shows that time, and relay 6 one 0.15 s later.
    const line = new RelayLine(6, { ...WATCHED, oldRecords: 2 });
    const clocks = { 5: '1a03050e07090c00', 6: '1a03050e07091b00' };
    const { answer } = line.rig;
    line.relays[4].simulated.set({ 'unacknowledged.overcurrent1': true });
    line.rig.answer = (unit, pdu) => {
      const reply = answer(unit, pdu);
      const at = 2 + 2 * (0x28 - pdu.readUInt16BE(1));
      if (pdu[0] === 3 && clocks[unit] && at >= 2 && at + 8 <= reply.length)
        reply.write(clocks[unit], at, 'hex');
      return reply;
    };
    await line.clock.advance(10_000);
    assert.deepEqual(faultsIn(line), []);
  });

  it('is not held up by the first reading of the journals', async () => {
    const line = await startedLine(8, { ...WATCHED, oldRecords: 20 });
    line.rig.requests.length = 0;
    await line.clock.advance(4000);
    const watches = line.rig.requests.filter(({ pdu }) => pdu.toString('hex') === '03001c000a');
    assert.ok(watches.length * WATCH > 0.85 * 4000, `${watches.length} watches`);
    assertInOrder(await line.trip([5]), [5]);
  });
});
