import type { ListLayout } from '../device/journal';
import {
  indexesFrom,
  orderOfRuns,
  ringStartOf,
  seemsNewestFirst,
  type Arrangement,
  type Ordering,
} from './chronology';
import type { Content } from './list-reader';
import type { Snapshot } from './snapshot';

export interface ListEntry {
  readonly content: Content;
  /** Counts from 1 among records that are alike, in the order of their arrival. */
  readonly twin: number;
}

/** A list as it was last seen, with the order in which its records came. */
export interface Listing extends Ordering {
  readonly capacity: number;
  /** By position. */
  readonly entries: readonly ListEntry[];
  /** A record was seen to arrive, so the arrangement does not rest on the records' times. */
  readonly isProven: boolean;
}

export type Loss = 'overwritten' | 'cleared' | 'missing';

export interface Change {
  readonly listing: Listing;
  /** Oldest first. */
  readonly arrivals: readonly ListEntry[];
  /** Why records may have come and gone unseen. */
  readonly loss?: Loss;
}

export interface Dating {
  readonly layout: Pick<ListLayout, 'restarts' | 'isNewestFirst'>;
  timeOf(content: Content): number | null;
}

export const contentsOf = (listing: Listing | undefined): Content[] =>
  listing?.entries.map((entry) => entry.content) ?? [];

export const isSameEntry = (a: ListEntry, b: ListEntry): boolean =>
  a.content === b.content && a.twin === b.twin;

export const entriesAt = (listing: Listing, indexes: readonly number[]): ListEntry[] =>
  indexes.flatMap((index) => (listing.entries[index]?.content ? [listing.entries[index]] : []));

/** What a new snapshot adds to a listing. */
export function advance(before: Listing | undefined, snapshot: Snapshot, dating: Dating): Change {
  const transition = before && transitionBetween(contentsOf(before), snapshot.contents, before.arrangement);
  return transition ? carryOn(before, snapshot, transition, dating) : beginAgain(before, snapshot, dating);
}

function carryOn(before: Listing, snapshot: Snapshot, transition: Transition, dating: Dating): Change {
  const { capacity, contents } = snapshot;
  let arrived = transition.order;
  // A restart that has run past the newest known record may have covered some that came after it.
  const newest = before.order.at(-1) ?? 0;
  const mayHaveCovered =
    transition.arrangement === 'inPlace' &&
    dating.layout.restarts === true &&
    [0, newest, newest + 1].every((index) => arrived.includes(index));
  if (mayHaveCovered) {
    const runs = orderOfRuns(contents.map((content) => dating.timeOf(content)));
    arrived = runs.filter((index) => transition.order.includes(index));
  }
  const kept = before.order
    .map((index) => index + transition.shift)
    .filter((index) => index >= 0 && index < contents.length && !arrived.includes(index));
  const entries = contents.map(
    (content, index) => before.entries[index - transition.shift] ?? { content, twin: 1 },
  );
  numberTwins(entries, contents, arrived, before.entries);
  // If the only known records left are identical, they may be newer copies and not the known ones.
  const [survivor, ...others] = new Set(kept.map((index) => contents[index]));
  const mayBeCopies =
    arrived.length > 0 &&
    contents.length === capacity &&
    others.length === 0 &&
    entries.some(({ content, twin }) => content !== '' && content === survivor && twin > 1);
  if (mayBeCopies && kept.length === 1) return beginAgain(before, snapshot, dating);
  // Among records that are all alike, nothing shows at which end one arrived.
  const showsArrangement = arrived.length > 0 && new Set(contents).size > 1;
  const { arrangement, isProven } = showsArrangement ? { ...transition, isProven: true } : before;
  // Where records shift, their positions are their order, whatever their times had suggested.
  const byPosition = indexesFrom(0, contents.length);
  const afterNewest = (arrived.at(-1) ?? newest) + 1;
  const ring = [...byPosition.slice(afterNewest), ...byPosition.slice(0, afterNewest)];
  const order = {
    newestFirst: byPosition.toReversed(),
    oldestFirst: byPosition,
    inPlace: dating.layout.restarts ? [...kept, ...arrived] : ring,
  }[arrangement];
  const listing = { capacity, entries, order, arrangement, isProven };
  return {
    listing,
    arrivals: entriesAt(listing, arrived),
    loss: mayHaveCovered || mayBeCopies ? 'overwritten' : undefined,
  };
}

function beginAgain(before: Listing | undefined, snapshot: Snapshot, dating: Dating): Change {
  const { capacity, contents } = snapshot;
  const entries: ListEntry[] = [];
  const ordering = guessOrdering(before, snapshot, dating);
  numberTwins(entries, contents, ordering.order, []);
  const isProven =
    before?.isProven === true && !dating.layout.restarts && before.arrangement === 'newestFirst';
  const listing = { capacity, entries, ...ordering, isProven };
  const known = before?.entries ?? [];
  const all = entriesAt(listing, listing.order);
  const arrivals = all.filter((entry) => !known.some((other) => isSameEntry(entry, other)));
  const hadRecords = known.some((entry) => entry.content);
  const hasRestarted = hadRecords && dating.layout.restarts === true && all.length >= known.length;
  if (before && (all.length === capacity || hasRestarted)) return { listing, arrivals, loss: 'overwritten' };
  return { listing, arrivals, loss: hadRecords ? 'cleared' : undefined };
}

function guessOrdering(before: Listing | undefined, snapshot: Snapshot, dating: Dating): Ordering {
  const { restarts, isNewestFirst } = dating.layout;
  const times = snapshot.contents.map((content) => dating.timeOf(content));
  const all = indexesFrom(0, times.length);
  const isDescending = before?.isProven ? before.arrangement === 'newestFirst' : seemsNewestFirst(times);
  if (isNewestFirst ?? isDescending) return { arrangement: 'newestFirst', order: all.reverse() };
  const start = (times.length === snapshot.capacity ? ringStartOf(times) : undefined) ?? 0;
  const order = restarts ? orderOfRuns(times) : [...all.slice(start), ...all.slice(0, start)];
  return { arrangement: (order[0] ?? 0) === 0 ? 'oldestFirst' : 'inPlace', order };
}

/** Puts the arrivals among the entries, each numbered after the records like it. */
function numberTwins(
  entries: ListEntry[],
  contents: readonly Content[],
  arrived: readonly number[],
  earlier: readonly ListEntry[],
): void {
  const highest = new Map<Content, number>();
  for (const { content, twin } of earlier) highest.set(content, Math.max(twin, highest.get(content) ?? 0));
  for (const index of arrived) {
    const content = contents[index] ?? '';
    const twin = (highest.get(content) ?? 0) + 1;
    highest.set(content, twin);
    entries[index] = { content, twin };
  }
}

/** One way in which the earlier list can have become the later. Its `order` holds only the arrivals. */
interface Transition extends Ordering {
  /** By how many positions the surviving records moved. */
  readonly shift: number;
}

/**
 * The transition with the fewest arrivals, or undefined if the two lists have nothing in common. It goes by
 * where the records are, never by their times.
 */
function transitionBetween(
  before: readonly Content[],
  after: readonly Content[],
  likeliest: Arrangement,
): Transition | undefined {
  // Tie-break: a single survivor at the first position may be an identical record written in place. After
  // that, prefer the arrangement that the list had before.
  const rank = ({ order, arrangement, shift }: Transition): number =>
    4 * order.length +
    (shift < 0 && after.length - order.length === 1 ? 2 : 0) +
    (arrangement === likeliest ? 0 : 1);
  return [appended(before, after), prepended(before, after), overwritten(before, after)]
    .filter((transition) => transition !== undefined)
    .sort((a, b) => rank(a) - rank(b))[0];
}

function isPrefix(part: readonly Content[], whole: readonly Content[]): boolean {
  return part.some(Boolean) && part.every((content, index) => content === whole[index]);
}

function appended(before: readonly Content[], after: readonly Content[]): Transition | undefined {
  const dropped = before.findIndex((_, index) => isPrefix(before.slice(index), after));
  if (dropped === -1) return undefined;
  const order = indexesFrom(before.length - dropped, after.length);
  return { arrangement: 'oldestFirst', shift: -dropped, order };
}

function prepended(before: readonly Content[], after: readonly Content[]): Transition | undefined {
  const shift = after.findIndex((_, index) => isPrefix(after.slice(index), before));
  if (shift === -1) return undefined;
  return { arrangement: 'newestFirst', shift, order: indexesFrom(0, shift).reverse() };
}

function overwritten(before: readonly Content[], after: readonly Content[]): Transition | undefined {
  const firstKept = after.findIndex((content, index) => content === before[index]);
  if (firstKept === -1 || after.length < before.length) return undefined;
  // The writer comes to the first position last, by wrapping or by a restart.
  const changed = indexesFrom(firstKept, after.length).filter((index) => after[index] !== before[index]);
  return { arrangement: 'inPlace', shift: 0, order: [...changed, ...indexesFrom(0, firstKept)] };
}
