import type { FeedEvent } from './feed-memory';
import { POLLS_TO_SHOW } from './trip-ids';

/** A trip and two shots of autoreclose leave seven records. More unread ones would only flood the operator. */
const MOST_UNREAD = 8;
/** No journal holds more, so older ones have no record left to come. */
const MOST_GIVEN_UP = 200;

/** How far the polls are ahead of the journal, or behind it. */
export interface FaultBalance {
  /** Counted by the polls, and given up on: whether each was sent without its record. Oldest first. */
  givenUp: boolean[];
  /** Counted since, each as far as the polls can name it. */
  waiting: FeedEvent[];
  /** Records that no poll has counted yet, and for how many more polls one may. */
  ahead: number;
  pollsLeft: number;
  /** The last poll has counted a fault. */
  hasJustCounted: boolean;
}

export const newBalance = (): FaultBalance => ({
  ...{ givenUp: [], waiting: [] },
  ...{ ahead: 0, pollsLeft: 0, hasJustCounted: false },
});

/** The polls count faults, and the journal lists the same faults in the same order. Each gives one event. */
export class FaultCounter {
  readonly #balance: FaultBalance;
  /** Of the waiting, how many were counted before the look began. It may come too early for the later ones. */
  #lookedFor = 0;
  /** Of those given up on, how many were so before the look began. */
  #givenUpBefore = 0;

  constructor(balance: FaultBalance) {
    this.#balance = balance;
  }

  get awaitsRecords(): boolean {
    return this.#balance.waiting.length > 0;
  }

  get awaited(): readonly FeedEvent[] {
    return this.#balance.waiting;
  }

  /**
   * @param counted the faults by which the counter has moved
   * @param named the last fault, if its name has changed while the counter has not
   */
  takePoll(counted: readonly FeedEvent[], named?: FeedEvent): void {
    const balance = this.#balance;
    const last = balance.waiting.at(-1);
    // A poll in several requests can show the new count beside the old name.
    if (named && balance.hasJustCounted && last) Object.assign(last, named, { timestamp: last.timestamp });
    for (const fault of named && !balance.hasJustCounted ? [named] : counted) {
      if (balance.ahead > 0) balance.ahead--;
      else balance.waiting.push(fault);
    }
    balance.hasJustCounted = counted.length > 0;
    if (balance.pollsLeft > 0 && --balance.pollsLeft === 0) balance.ahead = 0;
  }

  /** Of the events of new records, oldest first, gives those that are still to be sent. */
  takeRecords(events: readonly FeedEvent[]): FeedEvent[] {
    const balance = this.#balance;
    const { givenUp, waiting } = balance;
    // If records are lost, they are the oldest.
    const older = Math.max(0, events.length - Math.min(this.#lookedFor, waiting.length));
    const lost = Math.max(0, Math.min(this.#givenUpBefore, givenUp.length) - older);
    const wasSent = givenUp.splice(0, lost + older).slice(lost);
    this.#givenUpBefore = 0;
    return events.flatMap((event, index) => {
      if (index < wasSent.length) return wasSent[index] ? [] : [event];
      const times = waiting.map(({ timestamp }) => timestamp);
      const alike = waiting.findIndex(({ value }) => value === event.value);
      const [counted] = waiting.splice(Math.max(0, alike), 1);
      // Whichever is named alike, the oldest record goes with the earliest poll.
      for (const [at, fault] of waiting.entries()) fault.timestamp = times[at + 1] ?? fault.timestamp;
      if (counted) this.#lookedFor = Math.max(0, this.#lookedFor - 1);
      else Object.assign(balance, { ahead: balance.ahead + 1, pollsLeft: POLLS_TO_SHOW });
      return [{ ...event, timestamp: times[0] ?? event.timestamp }];
    });
  }

  beginLook(): void {
    this.#lookedFor = this.#balance.waiting.length;
    this.#givenUpBefore = this.#balance.givenUp.length;
  }

  /** The look has succeeded. What was given up on before it, and was not found, has no record. */
  endLook(): void {
    this.#balance.givenUp.splice(0, this.#givenUpBefore);
    this.#givenUpBefore = 0;
  }

  /** For records that a readable journal does not hold: its gap says all that is known of them. */
  dropUnknown(): void {
    const isAbsent = ({ value }: FeedEvent, index: number): boolean =>
      value === 'unknown' && index < this.#lookedFor;
    this.#balance.waiting = this.#balance.waiting.filter((fault, index) => !isAbsent(fault, index));
  }

  /** After the journal was cleared, the counter's change means nothing. */
  dropAll(): void {
    Object.assign(this.#balance, { givenUp: [], waiting: [] });
  }

  /** Gives the faults to send without their records. */
  giveUp(): FeedEvent[] {
    const balance = this.#balance;
    const faults = balance.waiting.splice(0);
    const isSent = faults.map(({ value }, at) => value !== 'unknown' || at >= faults.length - MOST_UNREAD);
    balance.givenUp = [...balance.givenUp, ...isSent].slice(-MOST_GIVEN_UP);
    return faults.filter((_, index) => isSent[index]);
  }
}
