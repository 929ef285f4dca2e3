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

/** Adds a bucket to the one of this length that holds it. */
export function addTo(buckets: Map<number, Bucket>, length: number, added: Bucket): void {
  const start = startOf(added.start, length);
  const known = buckets.get(start);
  if (known) merge(known, added);
  else buckets.set(start, { ...added, start, length });
}

export function merge(into: Bucket, { min, mean, max, peakAt, seconds }: Bucket): void {
  if (max > into.max || (max === into.max && peakAt < into.peakAt)) [into.max, into.peakAt] = [max, peakAt];
  into.min = Math.min(into.min, min);
  into.seconds += seconds;
  into.mean += ((mean - into.mean) * seconds) / into.seconds;
}

export const inOrder = (buckets: ReadonlyMap<number, Bucket>): Bucket[] =>
  [...buckets.values()].sort((one, other) => one.start - other.start);
