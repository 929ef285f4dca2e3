const assert = require('node:assert/strict');
const { CHECKS } = require('../support/chaos-checks');
const { FLOORS } = require('../support/chaos-floors');
const { lineOfSeed } = require('../support/chaotic-line');
const { ChaoticSite } = require('../support/chaotic-site');

const RUNS = [
  { transport: 'rtu-tcp', seed: 1, requests: 30_000 },
  { transport: 'tcp', seed: 2, requests: 20_000 },
  { transport: 'rtu-tcp', seed: 3, requests: 20_000, gateway: ['repeats', 'prefixes', 'limits'] },
  { transport: 'tcp', seed: 4, requests: 20_000, gateway: ['losesIds', 'hangsUp'] },
];

for (const { requests, ...line } of RUNS) {
  describe(`chaos: ${requests} requests over ${JSON.stringify(line)}`, () => {
    let site;

    before(async function () {
      this.timeout(600_000);
      site = await new ChaoticSite(line).run(requests);
    });

    for (const [name, check] of Object.entries({ ...CHECKS, ...FLOORS })) it(name, () => check(site));
  });
}

describe('chaos: 10000 requests on a line with room', () => {
  let site;

  before(async () => {
    site = await new ChaoticSite({ transport: 'rtu-tcp', seed: 1, hasRoom: true }).run(10_000);
  });

  for (const [name, check] of Object.entries(CHECKS)) it(name, () => check(site));

  it('delivers nearly all oscillograms', () => FLOORS['delivers most oscillograms'](site));

  it('overfills the 200 records of the event journal', () => assert.ok(site.deviceEvents.length > 200));
});

describe('seeds that show a case from the soak run', () => {
  it('a fault that went out without its record is not sent again with it', async () => {
    let unread = 0;
    for (const seed of [2, 5]) {
      const site = await new ChaoticSite(lineOfSeed(seed)).run(2000, 10_000);
      unread += site.faultEvents.filter(({ record }) => !record).length;
      // The journal's own follower has read every record, also those of the unread faults.
      assert.equal(site.faultEvents.length, site.records.rs80.length);
      for (const check of Object.values(CHECKS)) check(site);
    }
    assert.ok(unread > 0);
  });
});
