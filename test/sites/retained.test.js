const assert = require('node:assert/strict');
const { AlarmManager, Centre, Flattener, MemoryStore, Site } = require('#src/index');
const { Broker } = require('../crashes/broker');
const { RELAY } = require('../support/alarm-desk');
const { VirtualClock } = require('../support/virtual-clock');

describe('a centre and what the broker retains', () => {
  let clock, broker, stores, centre, list, heard, feeding;
  const pass = (milliseconds) => clock.advance(milliseconds);
  const states = () => [...broker.retained.keys()].filter((topic) => topic.includes('/state/'));
  const rows = () =>
    list.alarms.map(({ id, active, stale }) => `${id} ${active ? 'active' : 'over'}${stale ? ' stale' : ''}`);

  async function startCentre() {
    centre = new Centre({}, { clock, store: stores.centre });
    [list, heard] = [new AlarmManager({ combineTrips: true }, { clock }), []];
    await centre.restored;
    centre.messages.listen((message) => heard.push(message) && list.take(message));
    const leave = broker.connect('centre', centre);
    await pass(200);
    return () => (leave(), centre.close());
  }

  async function startSite(name = 'north', store = stores.site) {
    const site = new Site({ site: name }, { clock, store, isFeeding: () => feeding });
    await site.restored;
    site.poll = (topic, isTripped, device = RELAY) => {
      const payload = {
        timestamp: new Date(clock.epoch()).toISOString(),
        quality: 'good',
        primary: { ia: 5 },
      };
      site.take({
        tripIds: { 'unacknowledged.overcurrent1': 'trip-1' },
        topic,
        device,
        deviceNode: 'relay',
        payload: { ...payload, unacknowledged: { overcurrent1: isTripped } },
      });
    };
    const leave = broker.connect('site', site);
    site.stop = () => (leave(), site.close());
    return site;
  }

  beforeEach(() => {
    clock = new VirtualClock();
    [broker, feeding] = [new Broker(clock), true];
    stores = { site: new MemoryStore(), centre: new MemoryStore() };
  });

  it('takes the state of a site that is away for old from the first moment, and shows its alarm', async () => {
    const site = await startSite();
    site.poll('rs80/1', true);
    await pass(100);
    await site.stop();
    await pass(100);
    // As if the broker had died with the site, and knew of no last will.
    broker.retained.delete('substation/north/event/quality');
    await startCentre();
    assert.deepEqual(rows(), ['north/rs80/1/trip/overcurrent1 active stale']);
    const [{ points }] = new Flattener({ points: 'primary.ia' }).take(
      heard.find(({ kind }) => kind === 'state'),
    );
    assert.deepEqual([points[0].quality, points[0].value], ['offline', null]);
  });

  it('believes the state of a site that is there within seconds, though it has not changed', async () => {
    (await startSite()).poll('rs80/1', true);
    await pass(100);
    await startCentre();
    await pass(1000);
    assert.deepEqual(rows(), ['north/rs80/1/trip/overcurrent1 active']);
  });

  it('believes states that an MQTT 5 broker flags as retained although they are live', async () => {
    await startCentre();
    for (const timestamp of ['2026-03-05T12:00:00Z', '2026-03-05T12:00:01Z']) {
      centre.hear({
        topic: 'substation/north/state/x',
        payload: { payload: { timestamp, quality: 'good' } },
        retain: true,
      });
      await pass(10);
    }
    assert.deepEqual(
      heard.filter(({ kind }) => kind === 'state').map(({ stale }) => stale),
      [true, undefined],
    );
  });

  for (const isRestarted of [false, true]) {
    it(`loses the old topic of a tripped relay that gets a new one${isRestarted ? ', also over a restart' : ''}`, async () => {
      await startCentre();
      let site = await startSite();
      site.poll('rs80/1', true);
      await pass(1000);
      if (isRestarted) site = await site.stop().then(() => startSite());
      site.poll('feeder', false);
      await pass(5000);
      list.operate('acknowledge');
      assert.deepEqual([states(), rows()], [['substation/north/state/feeder'], []]);
    });
  }

  it('sounds no second horn for a trip whose latch stands under the new topic', async () => {
    await startCentre();
    const site = await startSite();
    site.poll('rs80/1', true);
    await pass(1000);
    list.operate('acknowledge');
    site.poll('feeder', true);
    await pass(5000);
    assert.deepEqual([rows(), list.counts.horn], [['north/feeder/trip/overcurrent1 active'], false]);
  });

  it('keeps both topics where a flow sends one state under two', async () => {
    const site = await startSite();
    for (const topics of [['a'], ['a', 'b'], ['b', 'a']]) {
      for (const topic of topics) site.poll(topic, false);
      await pass(5000);
    }
    assert.equal(states().length, 2);
  });

  it('loses the state of a node that is deleted, whose trip stays until the operator removes it', async () => {
    await startCentre();
    const site = await startSite();
    site.poll('rs80/1', true);
    await pass(4000);
    feeding = false;
    await pass(2000);
    feeding = true;
    await pass(10_000);
    assert.equal(states().length, 1, 'a restart is no deletion');
    feeding = false;
    await pass(11_000);
    assert.deepEqual([states(), rows()], [[], ['north/rs80/1/trip/overcurrent1 active stale']]);
    list.operate('remove', 'all');
    assert.deepEqual(rows(), []);
  });

  it('loses all of a site that is renamed, or forgotten', async () => {
    await startCentre();
    const site = await startSite();
    site.poll('rs80/1', true);
    await pass(1000);
    await site.stop();
    const renamed = await startSite('south');
    renamed.poll('rs80/1', true);
    await pass(1000);
    assert.deepEqual(states(), ['substation/south/state/rs80/1']);
    await renamed.close();
    centre.forget('south');
    await pass(100);
    assert.deepEqual(states(), []);
  });

  describe('of two sites with one name', () => {
    const alarm = () => list.alarms.find(({ id }) => id === 'north/site/nameUsedTwice');

    it('raises an alarm, which outlasts the death of one and ends with its new name', async () => {
      const stopCentre = await startCentre();
      const [, second] = [await startSite('north', new MemoryStore()), await startSite()];
      await pass(15_000);
      assert.match(alarm().label, /^Two sites have this name/);
      await second.stop();
      await pass(60_000);
      assert.equal(alarm().active, true);
      const saved = list.save();
      await stopCentre();
      await startCentre();
      list.restore(saved);
      await startSite('south');
      await pass(5000);
      assert.equal(list.alarms.find(({ id }) => id.includes('nameUsedTwice')).active, false);
    });

    it('lets neither clear the other’s trip, and the one that keeps the name retains its state again', async () => {
      await startCentre();
      const [first, second] = [await startSite('north', new MemoryStore()), await startSite()];
      await pass(15_000);
      for (const site of [first, second]) site.poll('rs80/1', site === first);
      await pass(100);
      first.poll('rs80/1', true);
      await pass(100);
      second.poll('rs80/1', false);
      await pass(1000);
      assert.ok(rows().includes('north/rs80/1/trip/overcurrent1 active stale'), `${rows()}`);
      await second.stop();
      await (await startSite('south')).stop();
      first.hear({ topic: 'substation/north/event/quality', payload: '' });
      await pass(1000);
      assert.deepEqual(states(), ['substation/north/state/rs80/1']);
    });

    it('raises none for one site that restarts, or whose offers come twice', async () => {
      await startCentre();
      const offers = [];
      for (let run = 0; run < 3; run++) {
        const site = await startSite();
        site.publications.listen((message) => message.topic.endsWith('/offer') && offers.push(message));
        await pass(12_000);
        await site.stop();
      }
      for (const offer of offers) centre.hear(offer);
      assert.deepEqual([offers.length > 2, alarm()], [true, undefined]);
    });
  });
});
