const assert = require('node:assert/strict');
const fc = require('fast-check');
const { Bench, isWrite } = require('./bench');
const { behaviour, pathsTo, RELAYS, TRIP_MASK } = require('./rs80-behaviour');

const SEED = Number(process.env.ORDER_SEED ?? 10);
const RUNS = Number(process.env.ORDER_RUNS ?? 40);

const FLAG = [0, 1];
const MOSTLY_ON = [1, 1, 1, 1, 0];
const BLOCK = [0, 0, 0, 0, 1, 2, 101];
const INPUT = [0, 3, 3, 4];
const CURRENTS = [500, 1000, 2000];
const TIMES = [10, 50, 200];

const shifted = (base, offsets) =>
  Object.entries(offsets).map(([offset, values]) => [base + +offset, values]);
const phase = { 0: MOSTLY_ON, 1: BLOCK, 2: CURRENTS, 3: TIMES, 8: FLAG, 9: [40, 95] };
const delayed = { ...phase, 4: [0, 0, 0, 1, 2, 3, 4], 5: FLAG, 6: [0, 30, 100] };
// prettier-ignore
const earth = { 0: MOSTLY_ON, 1: BLOCK, 2: CURRENTS, 3: TIMES, 4: FLAG, 5: MOSTLY_ON, 8: FLAG, 9: [90, 90, 120, 350], 10: [20, 90, 180], 11: FLAG, 12: [10, 50] };
// prettier-ignore
const reclose = { 0: [0, 1, 2], 1: BLOCK, 2: [10, 300], 3: [10, 50], 4: FLAG, 5: [1, 1, 1, 1, 1, 1, 102], 6: [10, 200], 7: INPUT };
const CHOICES = [
  ...[0x100, 0x110].flatMap((base) => shifted(base, delayed)),
  ...[0x120, 0x130].flatMap((base) => shifted(base, phase)),
  ...[0x140, 0x150].flatMap((base) => shifted(base, earth)),
  ...shifted(0x19c, { 0: FLAG, 1: INPUT }),
  ...shifted(0x1a0, reclose),
  ...shifted(0x1b0, { 0: FLAG, 1: TIMES, 2: FLAG, 3: INPUT }),
];

const record = (entries) => fc.record(Object.fromEntries(entries));
const someOf = (mask) => fc.noBias(fc.nat(0xffff)).map((bits) => bits & mask);
const relay = (base) =>
  fc.oneof(
    record([
      [base + 3, fc.constant(0)],
      [base + 4, someOf(TRIP_MASK | 3)],
    ]),
    record([
      [base + 3, fc.constant(0)],
      [base + 4, fc.constantFrom(0, TRIP_MASK)],
    ]),
    record([
      [base + 3, fc.constant(1)],
      [base + 4, fc.constantFrom(0, 0x4000, 0x4000)],
    ]),
  );
const registers = fc
  .tuple(
    record(CHOICES.map(([address, values]) => [address, fc.constantFrom(...values)])),
    record([
      [0xbc, someOf(TRIP_MASK)],
      [0xdc, fc.oneof(fc.constant(0), someOf(TRIP_MASK))],
    ]),
    ...RELAYS.map(relay),
  )
  .map((parts) => Object.assign({}, ...parts));

const around = (values) => fc.constantFrom(...values.flatMap((value) => [value - 1, value + 1]));
const SITUATIONS = fc.sample(
  fc.noBias(
    fc.record({
      inputs: fc.nat(15),
      peak: around([...CURRENTS, 8000]),
      current: around([200, 400, 475, 800, 950, 1900, 8000]),
      time: around([1, 10, 30, 50, 100, 200, 5000]),
      isJustClosed: fc.boolean(),
      i0: around(CURRENTS),
      u0: around([10, 50]),
      angle: fc.nat(359),
      shot: fc.constantFrom(1, 2),
      sinceClosing: around([10, 300]),
      deadTime: around([10, 50, 200]),
    }),
  ),
  { seed: SEED, numRuns: 500 },
);

function reader(held) {
  const words = new Uint16Array(0x200);
  for (const address in held) words[address] = held[address];
  return (address) => words[address];
}

function outcomes(held) {
  const at = reader(held);
  return SITUATIONS.map((situation) => behaviour(at, situation));
}

/** Judges the relay as it would stay if the write were cut off after each request. */
function assertSafe(old, wanted, writes) {
  const [before, after] = [outcomes(old), outcomes(wanted)];
  const held = { ...old };
  for (const [count, [address, value]] of writes.entries()) {
    held[address] = value;
    const where = `after write ${count + 1}, of ${value} to ${address.toString(16)}`;
    const [opensBefore, opensNow, opensAfter] = [old, held, wanted].map((one) => pathsTo(reader(one), 0));
    assert.equal(pathsTo(reader(held), 1) & TRIP_MASK, 0, `a trip closes ${where}`);
    assert.equal(opensNow & ~(opensBefore | opensAfter), 0, `a stray signal opens ${where}`);
    assert.equal(opensBefore & opensAfter & TRIP_MASK & ~opensNow, 0, `a trip opens nothing ${where}`);
    outcomes(held).forEach((now, index) => {
      for (const what in now) {
        if (now[what] & ~(before[index][what] | after[index][what]))
          assert.fail(`it ${what} where neither would ${where}: ${JSON.stringify(SITUATIONS[index])}`);
      }
    });
  }
  assert.deepEqual(held, { ...wanted });
}

/** A stage that stays on, with two changes of which neither is for more or for less. */
function hasTwoSidewaysChanges(old, wanted) {
  const moves = (address) => old[address] !== wanted[address];
  const stays = (address) => old[address] !== 0 && wanted[address] !== 0;
  const swaps = (address) => moves(address) && stays(address);
  return (
    [0x100, 0x110].some((base) => stays(base) && swaps(base + 1) && moves(base + 4)) ||
    [0x140, 0x150].some((base) => stays(base) && swaps(base + 1) && stays(base + 8) && moves(base + 9)) ||
    [0x140, 0x150].some(
      (base) => stays(base) && moves(base + 5) && moves(base + 11) && old[base + 5] === old[base + 11],
    ) ||
    (stays(0x1a0) && [swaps(0x1a1), moves(0x1a5), swaps(0x1a7)].filter(Boolean).length > 1)
  );
}

describe('a restore of random settings over random settings of a РС80', () => {
  it('is safe after every write, or is refused before the first and then works in two steps', async function () {
    this.timeout(RUNS * 1000);
    let refusals = 0;
    const check = async (old, wanted) => {
      const backup = await new Bench('rs80', { holding: wanted }).read();
      const bench = new Bench('rs80', { holding: old });
      const written = () =>
        bench.rig.requests
          .filter(({ pdu }) => isWrite(pdu))
          .map(({ pdu }) => [pdu.readUInt16BE(1), pdu.readUInt16BE(3)]);
      const error = await bench.write(backup).then(
        () => undefined,
        (thrown) => thrown,
      );
      if (!error) return assertSafe(old, wanted, written());

      refusals++;
      assert.match(error.message, /no safe order.*two steps/);
      assert.deepEqual(written(), []);
      assert.ok(hasTwoSidewaysChanges(old, wanted), error.message);
      await bench.write(error.cause.firstStep);
      const firstWrites = written();
      await bench.write(backup);
      assertSafe({ ...old, ...Object.fromEntries(firstWrites) }, wanted, written().slice(firstWrites.length));
    };
    await fc.assert(fc.asyncProperty(registers, registers, check), {
      seed: SEED,
      numRuns: RUNS,
      unbiased: true,
      endOnFailure: true,
    });
    assert.ok(refusals > 0 && refusals < RUNS / 3, `${refusals} refusals`);
  });
});
