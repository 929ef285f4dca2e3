// What is written in one transaction.
import type { Change, KeptDevice } from '../types';
import { inOrder, SECOND, startOf, type Bucket } from './bucket';

/** Readings of one device, in the order in which they came. */
export interface Readings {
  readonly ids: readonly string[];
  readonly times: number[];
  /** Whether the device was good all the time since the reading before. */
  readonly follows: boolean[];
  /** For each reading, one for each id. NaN where it is not known. */
  readonly values: number[];
  /** The first reading was in the batch before. It is here for the time after it. */
  readonly repeatsFirst: boolean;
}

export interface Batch {
  readonly readings: Readings[];
  readonly changes: (Change & { readonly point: string })[];
  readonly devices: KeptDevice[];
}

export const emptyBatch = (): Batch => ({ readings: [], changes: [], devices: [] });

export const isEmpty = ({ readings, changes, devices }: Batch): boolean =>
  readings.length + changes.length + devices.length === 0;

/**
 * A point's seconds, in time order. A value holds until the next good reading, and only once that has come. So
 * the time in which a device was already silent is never filled.
 * @param sources each with the point's place among its ids
 */
export function secondsOf(sources: readonly (readonly [Readings, number])[]): Bucket[] {
  const seconds = new Map<number, Bucket>();
  /** How many readings each second has had. One that only holds a value has none. */
  const counts = new Map<number, number>();
  const set = (start: number, value: number): unknown =>
    seconds.set(start, {
      start,
      length: SECOND,
      min: value,
      mean: value,
      max: value,
      peakAt: start,
      seconds: 1,
    });
  const add = (start: number, value: number): void => {
    const [known, count] = [seconds.get(start), (counts.get(start) ?? 0) + 1];
    counts.set(start, count);
    if (!known || count === 1) set(start, value);
    else {
      known.min = Math.min(known.min, value);
      known.max = Math.max(known.max, value);
      known.mean += value / count - known.mean / count;
    }
  };
  for (const [{ ids, times, follows, values, repeatsFirst }, place] of sources) {
    let [before, beforeAt] = [NaN, 0];
    times.forEach((time, index) => {
      const [value = NaN, start] = [values[index * ids.length + place], startOf(time, SECOND)];
      if (follows[index] && !Number.isNaN(before + value))
        for (let held = beforeAt + SECOND; held < start; held += SECOND)
          if (!seconds.has(held)) set(held, before);
      if (!Number.isNaN(value) && (index > 0 || !repeatsFirst)) add(start, value);
      [before, beforeAt] = [value, start];
    });
  }
  return inOrder(seconds);
}

export function sourcesByPoint(readings: readonly Readings[]): Map<string, [Readings, number][]> {
  const sources = new Map<string, [Readings, number][]>();
  for (const one of readings)
    one.ids.forEach((id, place) => (sources.get(id) ?? sources.set(id, []).get(id))?.push([one, place]));
  return sources;
}
