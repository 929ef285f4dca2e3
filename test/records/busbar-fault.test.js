const assert = require('node:assert/strict');
const { JournalFollower } = require('#src/index');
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

  it('loses no record where all together take far more than 10 s, beside journal nodes', async () => {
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
    assert.deepEqual([unitsOf(line.events.filter(({ point }) => point === 'fault')), warnings], [[8], []]);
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
