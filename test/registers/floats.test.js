const fc = require('fast-check');
const { shortestDecimal } = require('#src/registers/numbers');

describe('the shortest decimal of a 32-bit float', () => {
  it('is what trying ever more digits as text gives', () => {
    const asText = (single) =>
      Array.from({ length: 9 }, (_, index) => Number(single.toPrecision(index + 1))).find(
        (one) => Math.fround(one) === single,
      );
    const finite = { noNaN: true, noDefaultInfinity: true };
    const measured = fc.integer({ min: -1e7, max: 1e7 }).map((counts) => Math.fround(counts / 1000));
    fc.assert(
      fc.property(
        fc.oneof(fc.float(finite), measured),
        (single) => shortestDecimal(single) === asText(single),
      ),
      { seed: 32, numRuns: 20_000 },
    );
  });
});
