const assert = require('node:assert/strict');
const fc = require('fast-check');
const { TimeZone } = require('#src/index');
const { RegisterImage } = require('#src/registers/image');

describe('a register image', () => {
  it('gives each word as it was last stored, however reads and writes alternate', () => {
    const step = fc.record({
      kind: fc.constantFrom('word', 'word', 'store', 'forget', 'copy'),
      space: fc.constantFrom('holding', 'input', 'local'),
      address: fc.constantFrom(0, 30, 31, 32, 33, 0xfffd),
      words: fc.array(fc.nat(0xffff), { minLength: 1, maxLength: 3 }),
    });
    const property = fc.property(fc.array(step, { minLength: 30 }), (steps) => {
      let image = new RegisterImage(new TimeZone('UTC'));
      const expected = new Map();
      for (const { kind, space, address, words } of steps) {
        if (kind === 'copy') image = image.copy();
        if (kind === 'store') image.store(space, address, words);
        if (kind === 'forget') image.forget({ space, address, count: words.length });
        if (kind === 'store' || kind === 'forget')
          words.forEach((word, at) =>
            expected.set(space + (address + at), kind === 'store' ? word : undefined),
          );
        assert.equal(image.word(space, address), expected.get(space + address));
      }
    });
    fc.assert(property, { seed: 1 });
  });
});
