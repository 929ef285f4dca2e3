// When a record was written, by the host's clock. A relay's clock may be wrong, or may have been.
import type { Finding } from './entries';

/** Milliseconds by which two right clocks may seem to differ, since a poll takes time. */
export const SLACK = 3000;
/** Between two records. After a longer silence, the earlier one is more likely dated by a clock that was reset. */
const LONGEST_SILENCE = 2 * 365 * 86_400_000;

/**
 * A record's own time counts, corrected by the clock's present error or as it stands, if it is a possible one.
 * Otherwise the record gets the latest time that is possible.
 * @param earliest when the journal did not hold them yet
 */
export function hostTimesOf({ records, foundAt, offset }: Finding, earliest: number): number[] {
  const corrections = Math.abs(offset ?? 0) > SLACK ? [offset ?? 0, 0] : [0];
  let latest = foundAt;
  return records
    .toReversed()
    .map(({ time }) => {
      const possible = corrections
        .map((correction) => (time ?? NaN) + correction)
        .find((at) => at >= Math.min(earliest, foundAt) - SLACK && at <= foundAt + SLACK);
      return (latest = Math.min(possible ?? latest, foundAt));
    })
    .reverse();
}

/** From when on a journal that was read for the first time holds every record. */
export function heldSince(times: readonly number[], foundAt: number): number {
  let since = foundAt;
  for (const time of times.toReversed()) {
    if (time > since || since - time > LONGEST_SILENCE) break;
    since = time;
  }
  return since;
}
