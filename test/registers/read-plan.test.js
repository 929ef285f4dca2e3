const assert = require('node:assert/strict');
const { float, scaled } = require('#src/registers/numbers');
const { holding, input } = require('#src/registers/place');
const { planReads } = require('#src/registers/read-plan');

const spans = (plan) => plan.map(({ space, address, count }) => `${space} ${address}+${count}`);

describe('a read plan', () => {
  it('bridges a short hole but not a long one, and keeps the tables apart', () => {
    const plan = planReads([scaled(40), scaled(0), scaled(1), scaled(10), scaled(input(2))]);
    assert.deepEqual(spans(plan), ['holding 0+11', 'holding 40+1', 'input 2+1']);
    assert.deepEqual(spans(plan[0].withoutHoles), ['holding 0+2', 'holding 10+1']);
  });

  it('never splits a float between requests', () => {
    const plan = planReads(Array.from({ length: 70 }, (_, index) => float(2 * index)));
    assert.deepEqual(spans(plan), ['holding 0+124', 'holding 124+16']);
  });

  it('brings what a field is scaled by, and goes round what it must avoid', () => {
    assert.deepEqual(spans(planReads([scaled(5, { step: scaled(2) })])), ['holding 2+4']);
    assert.deepEqual(spans(planReads([scaled(2), scaled(5)], { avoid: [holding(3)] })), [
      'holding 2+1',
      'holding 5+1',
    ]);
  });
});
