// test/system/every-crash.test.js kills every part at every write.
const assert = require('node:assert/strict');
const { Handover } = require('#src/storage/handover');
const { KnownIds } = require('#src/live/known-ids');
const { Chain } = require('./chain');
const { runAndCheck, STEPS, stormOf } = require('./crash-run');

describe('the chain from a relay to the centre’s log', () => {
  const storms = async (count) => {
    let crashes = 0;
    for (let seed = 1; seed <= count; seed++) crashes += (await runAndCheck(stormOf(seed))).crashes.length;
    return crashes;
  };

  it('raises and logs each trip once, while its parts are killed at random', async () => {
    assert.ok((await storms(40)) > 250);
  });

  it('sounds both horns while no disk answers', async () => {
    const chain = new Chain(1, { combineTrips: true });
    const unmount = chain.disk.mount();
    try {
      chain.start();
      await chain.clock.advance(3000);
      chain.disk.isStalled = true;
      for (const count of [1, 2]) {
        await STEPS.trip(chain);
        await chain.clock.advance(1200);
        for (const name of ['list', 'centreList']) {
          const { counts, alarms } = chain.running[name].manager;
          assert.deepEqual([counts.horn, alarms[0].count], [true, count], name);
        }
        STEPS.acknowledge(chain);
      }
    } finally {
      await chain.stop();
      unmount();
    }
  });

  for (const [fault, owner, name, broken] of [
    ['a sender saves no unconfirmed events', Handover.prototype, 'items', { get: () => [] }],
    ['a receiver forgets its ids', KnownIds.prototype, 'has', { value: () => false }],
  ]) {
    it(`fails its check if ${fault}`, async () => {
      const sound = Object.getOwnPropertyDescriptor(owner, name);
      Object.defineProperty(owner, name, broken);
      try {
        await assert.rejects(storms(40), { name: 'AssertionError' });
      } finally {
        Object.defineProperty(owner, name, sound);
      }
    });
  }
});
