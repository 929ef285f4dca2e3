// For a follower that skips what the list held at its start.
import { countedBetween, seemsReset } from '../device/journal';
import type { Change, ListEntry } from './listing';
import type { Content, ListReader } from './list-reader';

/** The device's counter and clock at the moment from which records are new. */
export interface Start {
  readonly counter: number | null;
  readonly clock: string | null;
  /** The first and last record of the list when it was first asked for. */
  readonly ends?: readonly Content[];
}

export const earlier = (time: string | null, by: number): string | null =>
  time && by > 0 ? new Date(Date.parse(time) - by).toISOString() : time;

export async function readStart(reader: ListReader, given?: Start): Promise<Start> {
  const start = given ?? { counter: await reader.counter(), clock: await reader.clock() };
  const { count } = await reader.size();
  const ends = count === 0 ? [] : [...(await reader.frame(0, 1)), ...(await reader.frame(count - 1, count))];
  return { ...start, ends };
}

/** Reading a long list takes seconds, and what arrives meanwhile is new. The counter, the ends or the times show it. */
export async function arrivedSince(
  start: Start,
  { listing, arrivals, counter }: Change & Pick<Start, 'counter'>,
  reader: ListReader,
): Promise<readonly ListEntry[]> {
  // The list has been read, so a failure here must not undo that.
  const clock = await reader.clock().catch(() => null);
  const { layout } = reader;
  // A clock that stands still dates every record to now. A counter shows those that truly are of now.
  const until = layout.counter ? earlier(clock, 1) : clock;
  const dated = arrivals.filter(({ content }) => reader.isDatedBetween(content, start.clock, until));
  const counted = seemsReset(layout, start.counter, counter)
    ? 0
    : countedBetween(layout, start.counter, counter);
  if (counted > 0 && dated.length === counted) return dated;
  const lastEnd = arrivals.findLastIndex(({ content }) => start.ends?.includes(content));
  const firstNew = Math.min(
    arrivals.length - counted,
    listing.arrangement === 'inPlace' ? Infinity : lastEnd + 1,
  );
  return arrivals.filter((entry, index) => index >= firstNew || dated.includes(entry));
}
