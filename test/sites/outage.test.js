const assert = require('node:assert/strict');
const { Centre, Site } = require('#src/index');
const { VirtualClock } = require('../support/virtual-clock');

describe('a site that is back from an outage in which a relay tripped', () => {
  let clock, site, centre, published, isCentreThere;
  const poll = () => site.take({ topic: 'rs80/1', payload: { quality: 'good' } });
  const trip = () => site.take({ topic: 'rs80/1/fault', payload: { point: 'fault' } });

  function comeBackWith(eventCount) {
    site.setConnected(false);
    for (let count = 0; count < eventCount; count++) trip();
    [published, isCentreThere] = [[], false];
    site.setConnected(true);
    poll();
  }

  beforeEach(async () => {
    clock = new VirtualClock();
    [site, centre] = [new Site({ site: 'north' }, { clock }), new Centre({}, { clock })];
    [published, isCentreThere] = [[], true];
    await Promise.all([site.restored, centre.restored]);
    site.publications.listen((message) => {
      published.push(...(/\/(state|event)\//.exec(message.topic)?.slice(1) ?? []));
      if (isCentreThere) clock.after(1, () => centre.hear(message));
    });
    centre.publications.listen((message) => clock.after(1, () => site.hear(message)));
    await clock.advance(5000);
    assert.equal(site.status.link, 'confirmed');
  });
  afterEach(() => Promise.all([site.close(), centre.close()]));

  it('sends the trip before any new state, though the centre comes back later', async () => {
    comeBackWith(1);
    await clock.advance(10_000);
    poll();
    isCentreThere = true;
    await clock.advance(10_000);
    assert.deepEqual(published.slice(0, 2), ['event', 'state']);
  });

  it('does not keep its states behind a long backlog', async () => {
    comeBackWith(200);
    isCentreThere = true;
    await clock.advance(10_000);
    assert.ok(published.indexOf('state') > 0 && published.indexOf('state') <= 50);
    assert.equal(published.filter((kind) => kind === 'event').length, 200);
  });

  it('publishes its states for other subscribers if the centre stays away', async () => {
    comeBackWith(1);
    await clock.advance(45_000);
    assert.deepEqual(published, ['state']);
  });
});
