// A counter's buckets, turned back into readings in the order in which the meter gave them.
import { SECOND, type Bucket } from '../trends/bucket';

/** One value, for as long as the counter showed it. */
export interface Reading {
  readonly value: number;
  /** The first and the last bucket that have it. */
  readonly first: Bucket;
  last: Bucket;
  /** The counter had surely reached it by then, and had surely not left it before then. */
  readonly reachedAt: number;
  leftAt: number;
}

/**
 * The buckets that the host's clock went through twice. Each has its minimum from the first pass and its maximum
 * from the second, so each overlaps the next, and the counter rises through all minima and then all maxima.
 */
export function passedTwice(buckets: readonly Bucket[]): Set<Bucket> {
  const twice = new Set<Bucket>();
  let first = 0;
  buckets.forEach((bucket, index) => {
    if (bucket.max > (buckets[index + 1]?.min ?? Infinity)) return;
    if (index > first) {
      const run = buckets.slice(first, index + 1);
      const values = [...run.map(({ min }) => min), ...run.map(({ max }) => max)];
      if (values.every((value, place) => value >= (values[place - 1] ?? value)))
        for (const one of run) twice.add(one);
    }
    first = index + 1;
  });
  return twice;
}

export function readingsOf(buckets: readonly Bucket[]): Reading[] {
  const readings: Reading[] = [];
  const add = (value: number, bucket: Bucket, reachedAt: number, leftAt: number): void => {
    const same = readings.at(-1);
    if (same?.value === value) [same.last, same.leftAt] = [bucket, leftAt];
    else readings.push({ value, first: bucket, last: bucket, reachedAt, leftAt });
  };
  const twice = passedTwice(buckets);
  let secondPass: Bucket[] = [];
  buckets.forEach((bucket, index) => {
    const { start, length, min, max, seconds } = bucket;
    const [end, next] = [start + length, buckets[index + 1]];
    if (twice.has(bucket)) {
      add(min, bucket, start, end);
      secondPass.push(bucket);
      if (next && max > next.min) return;
      for (const again of secondPass) add(again.max, again, again.start, again.start + again.length);
      secondPass = [];
      return;
    }
    const missing = Math.max(0, length - seconds * SECOND);
    const hasFallen = min < max && fellInside(bucket, readings.at(-1)?.value, next);
    add(hasFallen ? max : min, bucket, start + missing, start);
    add(hasFallen ? min : max, bucket, end, end - missing);
  });
  return readings;
}

function fellInside({ min, max }: Bucket, before: number | undefined, next: Bucket | undefined): boolean {
  if (next && next.min >= max) return false;
  if (before === undefined) return !!next && next.min >= min;
  // The second is a counter that runs backwards.
  return min < before && (max >= before || (!!next && next.max <= min));
}

/** Without each single reading that lies outside its two neighbours, where those are in order. */
export function withoutGlitches(readings: readonly Reading[]): Reading[] {
  const kept: Reading[] = [];
  readings.forEach((reading, index) => {
    const [before, after] = [kept.at(-1)?.value ?? NaN, readings[index + 1]?.value ?? NaN];
    if (!(before <= after && (reading.value < before || reading.value > after))) kept.push(reading);
  });
  return kept;
}
