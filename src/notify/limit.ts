// How many messages one recipient may get in an hour.
import type { Rank, Usage } from './memory';

const HOUR = 3_600_000;

/**
 * Half of the limit is kept for trips, and repeats get a quarter at most. The last quarter is spread over the
 * hour, so that a storm of trips is not followed by an hour of silence.
 */
export function maySend({ sent }: Usage, rank: Rank, perHour: number, now: number): boolean {
  const recent = sent.filter(({ at }) => now - at < HOUR);
  const countOf = (...ranks: Rank[]): number => recent.filter((one) => ranks.includes(one.rank)).length;
  const quarter = Math.floor(perHour / 4);
  if (recent.length >= perHour) return false;
  if (recent.length >= perHour - quarter)
    return rank === 'trip' && now - (recent.at(-1)?.at ?? 0) >= HOUR / (quarter + 1);
  if (rank === 'repeat' && countOf('repeat') >= Math.max(1, quarter)) return false;
  return rank === 'trip' || countOf('other', 'repeat') < Math.floor(perHour / 2);
}

export function noteSent(usage: Usage, rank: Rank, now: number): void {
  usage.sent = [...usage.sent.filter(({ at }) => now - at < HOUR), { at: now, rank }];
  usage.held = 0;
}
