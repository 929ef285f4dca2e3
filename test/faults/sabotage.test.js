const assert = require('node:assert/strict');
const { CHECKS } = require('../support/chaos-checks');
const { FLOORS } = require('../support/chaos-floors');
const { assertCaught, SABOTAGES } = require('../support/sabotages');

describe('the chaos test, on a product that is broken on purpose', () => {
  it('has a sabotage for every check and floor', () => {
    const covered = new Set(SABOTAGES.map(({ check }) => check));
    assert.deepEqual(covered, new Set(Object.keys({ ...CHECKS, ...FLOORS })));
  });

  for (const sabotage of SABOTAGES.filter(({ run }) => !run.isLong))
    it(`fails "${sabotage.check}" if ${sabotage.fault}`, () => assertCaught(sabotage));
});
