// The order of a log's entries, which must hold even when a clock was wrong.
import { believedTimeOf, LONGEST_DELAY, type EventRow } from '../live/event-row';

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

  /** @param last of the entry before */
  constructor(last: Order) {
    this.#last = last;
  }

  static inEra(era: number): Sequence {
    return new Sequence([era, 0, 0]);
  }

  next(row: EventRow, loggedAt: number): Order {
    const [lastEra, lastTime, lastLoggedAt] = this.#last;
    const time = Math.min(believedTimeOf(row), loggedAt);
    // A journal may hold records of any age.
    const isRecord = row.kind === 'record';
    const hasGoneBack = loggedAt < lastLoggedAt || (!isRecord && time < lastTime - LONGEST_DELAY);
    const era = lastEra + Number(hasGoneBack);
    this.#last = [era, isRecord && !hasGoneBack ? lastTime : time, loggedAt];
    return [era, time, loggedAt];
  }
}
