const assert = require('node:assert/strict');
const { VICTIMS } = require('../crashes/chain');
const { runAndCheck } = require('../crashes/crash-run');

describe('a trip, and a second under its standing latch, on their way to the centre’s log', () => {
  const run = { seed: 1, steps: ['trip', 'acknowledge', 'trip'] };

  for (const victim of VICTIMS) {
    it(`are raised once and logged once, before whichever write ${victim} is killed`, async () => {
      const { writes } = await runAndCheck(run);
      assert.equal(new Set(writes).size, 7, 'each part with a disk has written');
      for (const at of writes.keys()) {
        const { crashes } = await runAndCheck({ ...run, choose: (write) => write === at && victim });
        assert.equal(crashes.length, 1);
      }
    });
  }
});
