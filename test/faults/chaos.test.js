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

describe('seeds on which the soak run has failed', () => {
  it('19: a repeat that ends in a timeout is noticed, so the next one spoils no value', async () => {
    const site = await new ChaoticSite(lineOfSeed(19)).run(2000);
    for (const check of Object.values(CHECKS)) check(site);
  });

  it('30: a fault that went out without its record is not sent again with it', async () => {
    const site = await new ChaoticSite(lineOfSeed(30)).run(9000);
    const isIt = (record) => record?.time.includes(':08:45.420');
    assert.ok(site.records.rs80.some(isIt));
    assert.ok(site.faultEvents.some(({ timestamp, record }) => timestamp.includes(':08:45.612') && !record));
    assert.ok(!site.faultEvents.some(({ record }) => isIt(record)));
    for (const check of Object.values(CHECKS)) check(site);
  });
});
