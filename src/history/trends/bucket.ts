// What is known of one point in one stretch of time.

export const SECOND = 1000;
export const MINUTE = 60 * SECOND;
export const QUARTER = 15 * MINUTE;
export const HOUR = 60 * MINUTE;
export const DAY = 24 * HOUR;

export interface Bucket {
  /** Milliseconds since 1970, a multiple of `length`. */
  readonly start: number;
  /** A second, a minute or a quarter of an hour. */
  readonly length: number;
  min: number;
  mean: number;
  max: number;
  /** The start of the first second in which `max` was read. */
  peakAt: number;
  /** How many of its seconds had a good value. More than it has, if the host's clock went through it twice. */
  seconds: number;
}

export const startOf = (time: number, length: number): number => Math.floor(time / length) * length;

/** Written out, because a spread is several times slower, and a year has 35,000 buckets. */
export function copyOf(bucket: Bucket, start = bucket.start, length = bucket.length): Bucket {
  const { min, mean, max, peakAt, seconds } = bucket;
  return { start, length, min, mean, max, peakAt, seconds };
}

/** Adds a bucket to the one of this length that holds it. */
export function addTo(buckets: Map<number, Bucket>, length: number, added: Bucket): void {
  const start = startOf(added.start, length);
  const known = buckets.get(start);
  if (known) merge(known, added);
  else buckets.set(start, copyOf(added, start, length));
}

export function merge(into: Bucket, { min, mean, max, peakAt, seconds }: Bucket): void {
  if (max > into.max || (max === into.max && peakAt < into.peakAt)) into.peakAt = peakAt;
  into.max = Math.max(into.max, max);
  into.min = Math.min(into.min, min);
  into.seconds += seconds;
  into.mean += ((mean - into.mean) * seconds) / into.seconds;
}

export const inOrder = (buckets: ReadonlyMap<number, Bucket>): Bucket[] =>
  [...buckets.values()].sort((one, other) => one.start - other.start);

/** Two lists of one length as one. Both are in time order, and may be changed. */
export function joined(first: Bucket[], second: readonly Bucket[]): Bucket[] {
  const from = second[0]?.start ?? Infinity;
  const later = first.splice(first.findLastIndex(({ start }) => start < from) + 1);
  let next = 0;
  for (const bucket of second) {
    for (let other = later[next]; other && other.start <= bucket.start; other = later[++next])
      first.push(other);
    const last = first.at(-1);
    if (last?.start === bucket.start) merge(last, bucket);
    else first.push(bucket);
  }
  for (const bucket of later.slice(next)) first.push(bucket);
  return first;
}
