// A point's buckets, put into the steps that were asked for.
import type { Period } from '../types';
import { decimalsOf, MEAN_SCALE } from './block';
import { copyOf, merge, SECOND, type Bucket } from './bucket';

export interface Steps extends Period {
  readonly step: number;
}

export const countOf = ({ from, to, step }: Steps): number => Math.ceil((to - from) / step);

const indexAt = ({ from, step }: Steps, time: number): number => Math.floor((time - from) / step);

export const fitsOneStep = (steps: Steps, { start, length }: Bucket): boolean =>
  start + length <= steps.to && indexAt(steps, start) === indexAt(steps, start + length - 1);

/**
 * Minimum, mean and maximum of each step, or NaN. A bucket that reaches over several steps goes to that of its
 * peak. It stands in for the others only if it has no gap, since nobody knows where that was.
 * The buckets are changed.
 */
export function valuesOf(steps: Steps, buckets: readonly Bucket[]): Float64Array {
  const [count, decimals] = [countOf(steps), decimalsOf(buckets)];
  const merged = new Array<Bucket | undefined>(count).fill(undefined);
  const nearest = (time: number): number => Math.min(count - 1, Math.max(0, indexAt(steps, time)));
  const isWhole = ({ seconds, length }: Bucket): boolean => seconds * SECOND >= length;
  for (const bucket of buckets) {
    if (!isWhole(bucket) && (bucket.peakAt + SECOND <= steps.from || bucket.peakAt >= steps.to)) continue;
    const index = nearest(bucket.peakAt);
    const known = merged[index];
    if (known) merge(known, bucket);
    // One that may stand in for other steps must stay as it is.
    else merged[index] = fitsOneStep(steps, bucket) ? bucket : copyOf(bucket);
  }
  for (const bucket of buckets) {
    // Each step holds the start of a second, but for the last, which may be cut short.
    const hasOwnStep = bucket.length === SECOND && steps.step >= SECOND && bucket.start + SECOND < steps.to;
    if (!isWhole(bucket) || hasOwnStep) continue;
    const last = nearest(bucket.start + bucket.length - 1);
    for (let index = nearest(bucket.start); index <= last; index++) merged[index] ??= bucket;
  }

  const scale = 10 ** (decimals ?? 0) * MEAN_SCALE;
  const values = new Float64Array(3 * count).fill(NaN);
  merged.forEach((bucket, index) => {
    if (!bucket) return;
    const { min, mean, max } = bucket;
    values[3 * index] = min;
    values[3 * index + 1] = Math.min(
      max,
      Math.max(min, decimals === undefined ? mean : Math.round(mean * scale) / scale),
    );
    values[3 * index + 2] = max;
  });
  return values;
}
