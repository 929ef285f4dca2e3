const assert = require('node:assert/strict');
const { Bench } = require('./bench');

describe('serialNumber', () => {
  for (const [model, serialNumber, words] of [
    ['rs80', '012345', [12345, 0x0512]],
    ['rs83c', 100001, [0x0001, 0x86a1]],
  ]) {
    it(`stops the polls and writes of a ${model} that is swapped with no break in contact`, async () => {
      const bench = new Bench(model, { serialNumber, holding: { 0x0d: words } });
      const writes = [
        () => bench.control('kl1'),
        () => bench.act('acknowledge'),
        () => bench.write({ 'clock.autoSummerTime': true }),
        () => bench.call('writeRegisters', { address: 0x60, values: [1] }),
        bench.syncClock,
      ];
      for (const attempt of [bench.poll, bench.read, ...writes]) {
        bench.peer.set('holding', 0x0d, words);
        assert.equal((await bench.poll()).quality, 'good');
        bench.peer.set('holding', 0x0d, [0, 0]);
        await assert.rejects(attempt(), { code: 'WRONG_DEVICE', message: /serial number is 0, where 1/ });
      }
      assert.deepEqual(bench.writes, []);
    });
  }

  it('takes any unit when blank, and nothing but a number otherwise', async () => {
    assert.equal((await new Bench('rs80', { serialNumber: ' ' }).poll()).quality, 'good');
    for (const serialNumber of ['A12', -1, '${SERIAL}', true])
      assert.throws(() => new Bench('rs80', { serialNumber }), { code: 'BAD_CONFIG' });
  });
});
