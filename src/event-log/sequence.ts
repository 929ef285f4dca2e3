// The order of a log's entries, which must hold even when a clock was wrong.
import { believedTimeOf, type EventRow } from '../live/event-row';
import { pathOf } from '../live/origin';

/** Milliseconds. What seems to come later than this has more likely been dated by a wrong clock. */
const LONGEST_DELAY = 7 * 86_400_000;

/**
 * Entries go by era, and within an era by time. A new era begins whenever a clock goes back. `loggedAt` is the
 * host's clock as the entry was logged.
 */
export type Order = readonly [era: number, time: number, loggedAt: number];

export const isOrder = (value: unknown): value is Order =>
  Array.isArray(value) && value.length === 3 && value.every((part) => Number.isFinite(part));

export const compareOrder = (first: Order, second: Order): number =>
  first[0] - second[0] || first[1] - second[1];

/** Gives each entry its order, as it is logged. */
export class Sequence {
  #last: Order;
  /** By device, the time given to its last event with a record. */
  readonly #recorded = new Map<string, number>();

  /** @param last of the entry before */
  constructor(last: Order) {
    this.#last = last;
  }

  static inEra(era: number): Sequence {
    return new Sequence([era, 0, 0]);
  }

  next(row: EventRow, loggedAt: number): Order {
    const [lastEra, lastTime, lastLoggedAt] = this.#last;
    const time = Math.min(this.#timeOf(row), loggedAt);
    // A journal may hold records of any age.
    const isRecord = row.kind === 'record';
    const hasGoneBack = loggedAt < lastLoggedAt || (!isRecord && time < lastTime - LONGEST_DELAY);
    const era = lastEra + Number(hasGoneBack);
    this.#last = [era, isRecord && !hasGoneBack ? lastTime : time, loggedAt];
    return [era, time, loggedAt];
  }

  /** A device's records stay in their order, though only some of their times are believed. */
  #timeOf(row: EventRow): number {
    if (row.seenAt === undefined) return believedTimeOf(row);
    const device = pathOf(row.site, row.device);
    const earliest = Math.min(this.#recorded.get(device) ?? -Infinity, Date.parse(row.seenAt));
    const time = Math.max(believedTimeOf(row), earliest);
    this.#recorded.set(device, time);
    return time;
  }
}
