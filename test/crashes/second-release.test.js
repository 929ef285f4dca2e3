// The files and messages here were made by the second release, which was stopped in the middle of four trips.
const assert = require('node:assert/strict');
const { cpSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { AlarmKeeper } = require('#src/alarms/keeper');
const { ALARM_FORMAT } = require('#src/alarms/saved-alarms');
const { AlarmManager, Centre, EventLog, FileStore, MemoryStore, Site, TimeZone } = require('#src/index');
const { LEDGER_FORMAT, OUTBOX_FORMAT } = require('#src/index');
const { FEED_FORMAT } = require('#src/records/feed-memory');
const { Feeder } = require('../records/feed-support');
const { RELAY } = require('../support/alarm-desk');
const { tempFolder } = require('../support/temp-folder');
const { VirtualClock } = require('../support/virtual-clock');
const { eventually } = require('../support/wait');

const FOLDER = join(__dirname, '../fixtures/second-release');
const read = (name) => JSON.parse(readFileSync(join(FOLDER, `${name}.json`), 'utf8'));

async function storeOf(name, format) {
  const { data, problem } = await new FileStore(join(FOLDER, `${name}.json`), format).load();
  assert.equal(problem, undefined);
  const store = new MemoryStore();
  await store.save(data);
  return store;
}

describe('what the second release has stored', () => {
  const folder = tempFolder();

  it('of a РС80 and its alarm list: the fault that waited is sent, and no trip is raised again', async () => {
    const { faults, now, rows } = read('relay');
    const feeder = new Feeder('rs80');
    await feeder.pass(now);
    for (const record of faults.toReversed()) feeder.relay.faults.add(record);
    feeder.set(0x18, 5);
    feeder.set(0x1c, 6);
    feeder.latch(0b10011);
    feeder.store = await storeOf('event-feed', FEED_FORMAT);
    const { clock } = feeder.rig;
    const manager = new AlarmManager({ combineTrips: true }, { clock });
    const keeper = new AlarmKeeper(manager, await storeOf('alarm-list', ALARM_FORMAT), clock);
    await keeper.restored;
    const brief = (list) => list.map(({ id, state, count, firstOut }) => [id, state, count, firstOut]);
    assert.deepEqual(brief(manager.alarms), brief(rows));

    const told = [];
    keeper.transitions.listen(({ transition: { transition, point } }) => told.push(`${point} ${transition}`));
    const { poller, feed } = feeder.start();
    const from = { topic: 'rs80/1', device: RELAY };
    poller.states.listen((payload) => manager.take({ ...from, payload, tripIds: feed.tripIds }));
    feed.messages.listen((message) =>
      manager.take({ ...from, topic: `rs80/1/${message.payload.point.replaceAll('.', '/')}`, ...message }),
    );
    await feeder.pass(20_000);
    assert.deepEqual([feeder.faults, told], [['earthFault1'], ['trip.earthFault1 updated']]);
    assert.deepEqual(brief(manager.alarms), brief(rows));

    feeder.record(1);
    feeder.set(0x1c, 7);
    await feeder.pass(2000);
    assert.equal(told.at(-1), 'trip.overcurrent1 raised');
  });

  it('of an alarm list: an acknowledged, a shelved and a new trip stay as they were', async () => {
    const { data } = read('alarm-list-shelved');
    const clock = new VirtualClock();
    const manager = new AlarmManager({ combineTrips: true }, { clock });
    await new AlarmKeeper(manager, await storeOf('alarm-list-shelved', ALARM_FORMAT), clock).restored;
    const brief = ({ point, count, acknowledged, shelvedUntil }) =>
      [point, count, acknowledged, shelvedUntil !== null].join();
    assert.deepEqual(
      manager.alarms.map(brief).sort(),
      data.flatMap(({ alarms }) => alarms.map(brief)).sort(),
    );
    const shelved = manager.alarms.filter(({ shelvedUntil }) => shelvedUntil !== null);
    assert.deepEqual(
      shelved.map(({ id }) => id),
      ['rs80/2/trip/overcurrent1'],
    );
  });

  it('of a РС83-C: a latch that was sent is not sent again for its record, but for the next', async () => {
    const { events, latches } = read('panel');
    const panel = new Feeder('rs83c');
    await panel.pass(10_000);
    for (const record of events.toReversed()) panel.relay.events.add(record);
    panel.latch(latches);
    panel.store = await storeOf('event-feed-rs83c', FEED_FORMAT);
    await panel.start().pass(30_000);
    // The first poll tells of what stands.
    assert.deepEqual(panel.seen('', 'point', 'previous'), [['unacknowledged.di9', null]]);
    panel.signal(9);
    await panel.pass(30_000);
    assert.deepEqual(panel.seen('', 'point', 'previous').slice(1), [['unacknowledged.di9', true]]);
  });

  it('of a site and its centre: what waited arrives once', async () => {
    const clock = new VirtualClock();
    cpSync(join(FOLDER, 'records'), folder.path, { recursive: true });
    const site = new Site({ site: 'north' }, { clock, store: await storeOf('site-outbox', OUTBOX_FORMAT) });
    const store = await storeOf('centre-ledger', LEDGER_FORMAT);
    const centre = new Centre({ directory: folder.path }, { clock, store });
    await Promise.all([site.restored, centre.restored]);
    const [events, records] = [[], []];
    site.publications.listen((message) => clock.after(1, () => centre.hear(message)));
    centre.publications.listen((message) => clock.after(1, () => site.hear(message)));
    centre.messages.listen(({ topic, payload }) => topic.startsWith('rs80') && events.push(payload));
    centre.records.listen(({ payload }) => records.push(payload));
    await eventually(() => clock.advance(500).then(() => site.status.waiting === 0));
    await Promise.all([site.close(), centre.close()]);
    const { data } = read('site-outbox');
    assert.deepEqual(
      [events, records],
      [data.events, data.records].map((list) => list.map(({ payload }) => payload)),
    );
  });

  it('a site of that release raises each trip once at today’s centre', async () => {
    const clock = new VirtualClock();
    const centre = new Centre({ directory: folder.path }, { clock });
    const manager = new AlarmManager({ combineTrips: true }, { clock });
    await centre.restored;
    centre.messages.listen((message) => manager.take(message));
    for (const message of read('site-messages')) {
      centre.hear(message);
      await clock.advance(500);
    }
    await centre.close();
    assert.deepEqual(manager.alarms.map(({ point, count }) => `${point} ${count}`).sort(), [
      ...['fault.autoreclose1Failed 1', 'trip.earthFault1 1', 'trip.instantaneous1 1', 'trip.overcurrent1 1'],
    ]);
  });

  it('of a log: every entry, in one zone, below the new ones, and its faults are not logged again', async () => {
    cpSync(join(FOLDER, 'log'), folder.path, { recursive: true });
    const text = readFileSync(join(FOLDER, 'log/000001_2026-03-05.jsonl'), 'utf8');
    const lines = text
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
    const log = new EventLog({ directory: folder.path }, { zone: () => new TimeZone('Europe/Kyiv') });
    log.append({ topic: 'rs80/1/fault', device: RELAY, payload: lines[3].detail });
    log.append({ topic: 'door', payload: { point: 'open', value: true } });
    const [newest, ...old] = await log.query();
    await log.close();
    assert.equal(newest.point, 'open');
    const details = (entries) => entries.map(({ detail }) => JSON.stringify(detail)).sort();
    assert.deepEqual(details(old), details(lines));
    assert.ok(old.every(({ time }) => time.endsWith('+02:00')));
    const first = old.findLast(({ kind }) => kind === 'fault');
    assert.deepEqual([first.time, first.seenAt], [lines[3].detail.time, lines[3].time]);
  });
});
