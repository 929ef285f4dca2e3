const assert = require('node:assert/strict');
const { Centre } = require('#src/index');
const { VirtualClock } = require('../support/virtual-clock');

describe('a centre that gets more states than it can pass on', () => {
  it('passes on the newest of each device, raises its own alarm, and clears it afterwards', async () => {
    const clock = new VirtualClock();
    // Each batch of states now takes a tenth of a second.
    const slow = {
      now: () => clock.now(),
      epoch: () => clock.epoch(),
      after: (delay, run) => clock.after(delay || 100, run),
    };
    const centre = new Centre({}, { clock: slow });
    await centre.restored;
    const [newest, overloaded] = [new Map(), []];
    let passed = 0;
    centre.messages.listen(({ kind, site, topic, payload }) => {
      if (topic === 'centre/overloaded') overloaded.push(payload.active);
      if (kind !== 'state') return;
      passed++;
      newest.set(site, payload.round);
    });
    for (let round = 1; round <= 50; round++) {
      for (let site = 0; site < 2000; site++)
        centre.hear({
          topic: `substation/s${site}/state/rs80/1`,
          payload: { payload: { quality: 'good', round } },
        });
      await clock.advance(200);
    }
    assert.equal(overloaded.at(-1), true);
    await clock.advance(60_000);
    assert.deepEqual(
      [newest.size, new Set(newest.values()), overloaded.at(-1)],
      [2000, new Set([50]), false],
    );
    assert.ok(passed < 50 * 2000);
    await centre.close();
  });
});
