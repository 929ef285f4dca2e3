const assert = require('node:assert/strict');
const fc = require('fast-check');
const { pairsOf } = require('#src/station/grading/backups');
const { judge } = require('#src/station/grading/characteristic');
const { layoutOf, readSheet } = require('#src/station/sheet/sheet');

const WORD = { 'en-US': 'word', ru: 'слово' };
const stage = (pickup, delay, more) => ({
  ...{ enabled: true, opensBreaker: true, opensAtPickup: false, pickup, delay, inverseCurve: false },
  ...{ blockedBy: false, isDirectional: false, startsOnCurrent: true, ...more },
});
const verdictOf = (own, backup) => judge(own, backup).verdict;
const rangesOf = (own, backup) => judge(own, backup).conflicts.map(({ from, to }) => `${from}..${to}`);

describe('who backs up whom', () => {
  /** Each row is `name,kind,section,toSection`. A name that ends in `-` has no relay. */
  function pairs(...rows) {
    const cells = rows.map((row) => `${/^\w+-/.test(row) ? '' : `r/${row.split(',')[0]}`},${row}`);
    const layout = layoutOf(readSheet(['relay,name,kind,section,toSection', ...cells].join('\n')));
    return pairsOf(layout)
      .map(({ bay, backup }) => `${bay.name}<${backup.name}`)
      .join(' ');
  }
  const TWO = ['I1,incomer,1', 'F1,feeder,1', 'I2,incomer,2', 'F2,feeder,2'];

  it('is the incomer and the coupler for a feeder, and both incomers for the coupler', () => {
    assert.equal(pairs(...TWO, 'C,coupler,1,2', 'V,busbar,1'), 'F1<I1 F1<C F2<I2 F2<C C<I1 C<I2');
  });

  it('leaves out a coupler that has no source behind it', () => {
    assert.equal(pairs('I1,incomer,1', 'F1,feeder,1', 'C,coupler,1,2', 'F2,feeder,2'), 'F1<I1 C<I1 F2<C');
  });

  it('looks through a coupler without a relay', () => {
    assert.equal(pairs(...TWO, 'C-,coupler,1,2'), 'F1<I1 F1<C- F1<I2 F2<I2 F2<C- F2<I1 C-<I1 C-<I2');
  });

  it('grades couplers in a chain, but not those that can feed each other', () => {
    assert.equal(pairs('I1,incomer,1', 'A,coupler,1,2', 'B,coupler,2,3'), 'A<I1 B<A');
    assert.equal(pairs('I1,incomer,1', 'A,coupler,1,2', 'B,coupler,2,3', 'I3,incomer,3'), 'A<I1 B<I3');
    assert.equal(pairs('I1,incomer,1', 'A,coupler,1,2', 'B,coupler,1,2'), 'A<I1 B<I1');
  });
});

describe('the grading of two characteristics', () => {
  it('fails by pickup and by time, and says at which currents', () => {
    assert.deepEqual(rangesOf([stage(1600, 5)], [stage(300, 0.3)]), ['300..1600', '1600..Infinity']);
    assert.deepEqual(rangesOf([stage(400, 0.3)], [stage(300, 2)]), ['300..400']);
  });

  it('takes a margin of exactly 0.2 s, and equal pickups', () => {
    assert.equal(verdictOf([stage(300, 0.1)], [stage(300, 0.3)]), 'graded');
    assert.equal(verdictOf([stage(300, 0.11)], [stage(300, 0.3)]), 'notGraded');
  });

  it('lets a fast stage cover for a slow one', () => {
    const feeder = [stage(100, 9), stage(300, 0.5), stage(1200, 0)];
    assert.equal(verdictOf(feeder, [stage(800, 1.1), stage(3000, 0.3)]), 'graded');
    assert.deepEqual(rangesOf(feeder, [stage(800, 1.1), stage(1000, 0.3)]), ['1000..1200']);
  });

  it('counts only stages that are on and open the breaker', () => {
    for (const idle of [{ enabled: false }, { opensBreaker: false }]) {
      assert.equal(verdictOf([stage(300, 0.3)], [stage(100, 0, idle), stage(800, 1)]), 'graded');
      assert.equal(verdictOf([stage(300, 0.3, idle)], [stage(800, 1)]), 'notGraded');
      assert.equal(verdictOf([stage(300, 0.3)], [stage(800, 1, idle)]), 'noBackup');
    }
  });

  it('compares only the pickup of an inverse curve', () => {
    const inverse = { inverseCurve: WORD };
    assert.equal(verdictOf([stage(300, 0.1, inverse)], [stage(800, 9)]), 'notJudged');
    assert.equal(verdictOf([stage(300, 9)], [stage(800, 0.1, inverse)]), 'notJudged');
    assert.deepEqual(rangesOf([stage(900, 0.1)], [stage(800, 9, inverse)]), ['800..900']);
  });

  it('does not judge what depends on wiring or on an invalid value', () => {
    const doubts = [
      { blockedBy: WORD },
      { isDirectional: true },
      { startsOnCurrent: false },
      { pickup: null },
    ];
    for (const doubt of doubts)
      assert.equal(verdictOf([stage(300, 0.5)], [stage(800, 0.1, doubt)]), 'notJudged');
    assert.equal(verdictOf([stage(300, 0.5)], [stage(800, 1, { opensAtPickup: true })]), 'notJudged');
    assert.equal(
      verdictOf([stage(300, 0.5, { isDirectional: true, opensAtPickup: true })], [stage(800, 1)]),
      'graded',
    );
  });

  const PICKUPS = 12;
  const CURRENTS = Array.from({ length: 2 * PICKUPS + 4 }, (_, index) => 50 * index);
  const mostly = fc.nat(5).map(Boolean);
  const relay = (more) =>
    fc.array(
      fc
        .tuple(fc.nat(PICKUPS), fc.nat(12), fc.record({ enabled: mostly, opensBreaker: mostly, ...more }))
        .map(([pickup, tenths, rest]) => stage(100 * pickup, tenths / 10, rest)),
      { maxLength: 4 },
    );
  /** In whole tenths of a second. */
  const tripTime = (stages, current) =>
    Math.min(
      ...stages
        .filter(({ enabled, opensBreaker, pickup }) => enabled && opensBreaker && current >= pickup)
        .map(({ delay }) => Math.round(10 * delay)),
    );
  const failing = (own, backup) => CURRENTS.filter((at) => tripTime(own, at) + 2 > tripTime(backup, at));
  const flagged = ({ conflicts }) =>
    CURRENTS.filter((at) => conflicts.some(({ from, to }) => from <= at && at < to));

  it('flags the same currents as a search through all of them', () => {
    const seen = new Set();
    const agrees = fc.property(relay(), relay(), (own, backup) => {
      const judgement = judge(own, backup);
      seen.add(judgement.verdict);
      assert.deepEqual(flagged(judgement), failing(own, backup));
    });
    fc.assert(agrees, { seed: 23, numRuns: 1500 });
    assert.deepEqual([...seen].sort(), ['graded', 'noBackup', 'notGraded']);
  });

  it('gives only verdicts that hold whatever time an inverse curve takes', () => {
    const curved = relay({ inverseCurve: fc.constantFrom(false, false, WORD) });
    const timed = (stages, delay) => stages.map((one) => (one.inverseCurve ? { ...one, delay } : one));
    const holds = fc.property(curved, curved, (own, backup) => {
      const judgement = judge(own, backup);
      assert.deepEqual(flagged(judgement), failing(timed(own, 0), timed(backup, 99)));
      const worst = failing(timed(own, 99), timed(backup, 0));
      assert.equal(['graded', 'noBackup'].includes(judgement.verdict), worst.length === 0);
    });
    fc.assert(holds, { seed: 23, numRuns: 1500 });
  });
});
