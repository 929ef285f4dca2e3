// What a meter has counted in a period.
import { roundTo } from '../../support/format';
import { DAY, SECOND, type Bucket } from '../trends/bucket';
import type { KeptPoint, Period } from '../types';
import { holds, overlap } from './periods';
import { passedTwice, readingsOf, withoutGlitches, type Reading } from './readings';
import { decimalsOf, stepsOf, type Step } from './steps';

export interface Energy {
  readonly energy: number | null;
  /** Why it is only the least that was used. */
  readonly notes: readonly ('counterBroke' | 'counterEnds')[];
}

/** The days around the period show what is usual for the meter, and where it stood at each end. */
const MARGIN = 2 * DAY;
/** Across a gap up to this long, a step belongs to the period of its later reading. */
const SHORT_GAP = 5 * SECOND;
/** With no more buckets than this, a wrong one would not stand out among them. */
const FEW_BUCKETS = 16;
const MOST_CLOSER_LOOKS = 32;

/**
 * @param period ends no later than now
 * @param inside the buckets of the period
 */
export function energyOf(
  bucketsOf: (period: Period) => Bucket[],
  period: Period,
  inside: readonly Bucket[],
  range: KeptPoint['range'],
): Energy {
  const [first, last] = [inside[0], inside.at(-1)];
  if (!first || !last) return { energy: null, notes: [] };
  const [from, to] = [Math.min(period.from, first.start), Math.max(period.to, last.start + last.length)];
  const coarse = [
    ...bucketsOf({ from: from - MARGIN, to: from }).filter(({ start, length }) => start + length <= from),
    ...inside,
    ...bucketsOf({ from: to, to: to + MARGIN }).filter(({ start }) => start >= to),
  ];
  const count = (buckets: readonly Bucket[]): { readings: Reading[]; steps: Step[] } => {
    const readings = withoutGlitches(readingsOf(buckets));
    return { readings, steps: stepsOf(readings, range) };
  };
  let counted = count(coarse);
  const twice = passedTwice(coarse);
  const doubtful = new Set(
    (coarse.length <= FEW_BUCKETS ? coarse : irregularOf(coarse, counted.steps))
      .filter((bucket) => bucket.length > SECOND && !twice.has(bucket))
      .slice(-MOST_CLOSER_LOOKS),
  );
  const closer = (bucket: Bucket): Bucket[] =>
    doubtful.has(bucket) ? bucketsOf({ from: bucket.start, to: bucket.start + bucket.length }) : [bucket];
  if (doubtful.size > 0) counted = count(coarse.flatMap(closer));

  const { readings, steps } = counted;
  // A minute or a quarter with nothing around it does not show whether the counter rose or fell.
  const isAlone = readings[0]?.first === readings.at(-1)?.last && (readings[0]?.first.length ?? 0) > SECOND;
  if (isAlone && steps.length > 0) return { energy: null, notes: [] };
  const notes = new Set<Energy['notes'][number]>();
  let sum = 0;
  for (const { before, after, energy } of steps) {
    const gap = { from: before.leftAt, to: after.reachedAt };
    const isShort = before.last === after.first || gap.to - gap.from <= SHORT_GAP;
    if (isShort ? !holds(period, after.first.start) : overlap(gap, period) === 0) continue;
    if (energy === null) notes.add('counterBroke');
    else if (isShort || overlap(gap, period) === gap.to - gap.from) sum += energy;
    else if (energy > 0) notes.add('counterEnds');
  }
  const [begins, ends] = [readings[0]?.reachedAt ?? Infinity, readings.at(-1)?.leftAt ?? -Infinity];
  if (begins > period.from + SHORT_GAP || ends < period.to - SHORT_GAP) notes.add('counterEnds');
  return { energy: roundTo(sum, decimalsOf(readings)), notes: [...notes] };
}

/** Those in which the counter did not simply rise. */
function irregularOf(buckets: readonly Bucket[], steps: readonly Step[]): Bucket[] {
  const broken = new Set(
    steps.filter(({ energy }) => energy === null).flatMap(({ before, after }) => [before.last, after.first]),
  );
  return buckets.filter(
    (bucket, index) =>
      broken.has(bucket) ||
      bucket.min < (buckets[index - 1]?.max ?? -Infinity) ||
      bucket.max > (buckets[index + 1]?.min ?? Infinity),
  );
}
