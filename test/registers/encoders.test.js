const assert = require('node:assert/strict');
const fc = require('fast-check');
const { bitNames } = require('#src/registers/bit-names');
const { choice } = require('#src/registers/codes');
const { RegisterImage } = require('#src/registers/image');
const { float, scale, scaled, scaled32 } = require('#src/registers/numbers');
const { bits, highByte } = require('#src/registers/place');
const { text } = require('#src/registers/text');
const { deviceClock } = require('#src/models/rs-family/signalling');
const { TimeZone } = require('#src/support/time-zone');

describe('scale', () => {
  it('gives the decimal that a person would work out', () => {
    for (const [counts, step, value] of [
      [-7, 0.075, -0.525],
      [3, 0.4, 1.2],
      [412, 0.01, 4.12],
      [3, 1.1, 3.3],
      [7, -10, -70],
      [0, -10, 0],
      [3, -0.1, -0.3],
      [9, 1 / 3, 3],
      [49, 1 / 49, 1],
      [3, 1 / 0.3, 10],
      [2 ** 32 - 1, 1 / 32768, 131071.99996948242],
      [Number.MAX_SAFE_INTEGER, 1, Number.MAX_SAFE_INTEGER],
      [230.1, 0.001, 0.2301],
      [5, 1e-7, 5e-7],
      [5, 0, 0],
    ])
      assert.equal(scale(counts, step), value, `${counts} × ${step}`);
  });

  it('agrees with whole-number arithmetic for any decimal step', () => {
    const digits = fc.integer({ min: -99_999, max: 99_999 });
    const property = fc.property(fc.integer(), digits, fc.nat(9), (counts, step, places) => {
      const exact = Number(`${BigInt(counts) * BigInt(step)}e-${places}`);
      assert.equal(scale(counts, Number(`${step}e-${places}`)), exact);
    });
    fc.assert(property, { seed: 1, numRuns: 2000 });
  });
});

describe('an encoder', () => {
  const newImage = () => new RegisterImage(new TimeZone('UTC'));

  it('refuses what does not fit, and leaves the registers alone', () => {
    for (const [field, value] of [
      [scaled(0), 65_536],
      [scaled(0), -1],
      [scaled(0), NaN],
      [scaled(0, { step: 0.01 }), 655.36],
      [scaled(0, { signed: true }), 32_768],
      [scaled(0, { signed: true }), -32_769],
      [scaled(highByte(0)), 256],
      [scaled32(0), 2 ** 31],
      [float(0), 1e39],
      [choice(bits(0, 0, 4), ['a']), 16],
      [choice(0, ['a']), 'b'],
      [bitNames(0, { a: 0 }), ['b']],
      [text(0, 1), 'abc'],
      [text(0, 1), '中'],
      [deviceClock, '1970-01-01T00:00:00Z'],
      [deviceClock, '2100-01-01T00:00:00Z'],
    ]) {
      const image = newImage();
      assert.throws(() => field.encode(value, image), { code: 'BAD_INPUT', message: /does not fit/ });
      assert.equal(image.word('holding', field.slots[0].address), undefined);
    }
  });

  it('takes both ends of what fits', () => {
    const image = newImage();
    [-32_768, -1, 32_767].forEach((value, at) => scaled(at, { signed: true }).encode(value, image));
    scaled(3).encode(65_535, image);
    assert.deepEqual(
      image.words({ space: 'holding', address: 0, count: 4 }),
      [0x8000, 0xffff, 0x7fff, 0xffff],
    );
  });
});
