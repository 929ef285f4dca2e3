import type { Clock, Timer } from '../support/clock';
import { Notifier } from '../support/notifier';

/** Milliseconds for which a sender that stops still waits for its receivers. */
const LAST_WAIT = 2000;
/** Items that have been sent, and that have not. A receiver must remember more ids than a sender can repeat. */
const MOST_HELD = { sent: 1000, unsent: 20_000 };

/** What a sender knows of those who get its messages. */
export interface Receivers {
  /** Awaited before sending, for a receiver that is not always there. It must end on the signal. */
  readonly ready?: (closed: AbortSignal) => Promise<void>;
  /**
   * Resolves once they have stored all that was sent so far, or with false if one has stopped before that.
   * Gives undefined if none of them stores anything.
   */
  readonly untilStored?: () => Promise<boolean> | undefined;
}

export interface HandoverParts<T> extends Receivers {
  readonly clock: Clock;
  readonly send: (item: T) => void;
  /** When too many are held, such an item is given up first. */
  readonly isRoutine: (item: T) => boolean;
}

interface Held<T> {
  readonly item: T;
  stage: 'unsent' | 'sent' | 'stored';
  /** It is not held any more, but may still be confirmed. */
  isDropped?: boolean;
}

/**
 * Sends items in order, and holds them until the receivers have stored them. Sending never waits for a disk.
 * A sender saves `items` with its position, which therefore never runs ahead of the receivers.
 */
export class Handover<T> {
  /** Items that the receivers have stored. */
  readonly confirmed = new Notifier<readonly T[]>();
  readonly #parts: HandoverParts<T>;
  readonly #held: Held<T>[] = [];
  readonly #closing = new AbortController();
  #confirmations: Promise<unknown> | undefined;
  #isWaiting = false;

  constructor(parts: HandoverParts<T>) {
    this.#parts = parts;
  }

  /** What the receivers may not have stored, oldest first. */
  get items(): T[] {
    return this.#held.map(({ item }) => item);
  }

  add(item: T): void {
    if (this.#held.push({ item, stage: 'unsent' }) > MOST_HELD.unsent) this.#dropOne();
    void this.#sendWhenReady();
  }

  /** What the receivers have not stored by then stays in `items`. */
  async close(): Promise<void> {
    if (this.#isWaiting) await Promise.resolve();
    this.#closing.abort();
    if (this.#held.some(({ stage }) => stage === 'sent'))
      await waitAWhile(this.#parts.clock, this.#confirmations);
  }

  async #sendWhenReady(): Promise<void> {
    const { ready, send, untilStored } = this.#parts;
    if (this.#isWaiting) return;
    this.#isWaiting = true;
    if (ready) await ready(this.#closing.signal);
    this.#isWaiting = false;
    if (this.#closing.signal.aborted) return;
    const batch = this.#held.filter(({ stage }) => stage === 'unsent');
    for (const held of batch) held.stage = 'sent';
    for (const { item } of batch) send(item);
    const stored = untilStored?.()?.then((isStored) => this.#settle(batch, isStored));
    if (stored) this.#confirmations = Promise.all([this.#confirmations, stored]).then(() => undefined);
    else this.#settle(batch, true);
    while (this.#held.length > MOST_HELD.sent && this.#held.at(-1)?.stage !== 'unsent') this.#dropOne();
  }

  /** The oldest routine item, or else the oldest. */
  #dropOne(): void {
    const routine = this.#held.findIndex(({ item }) => this.#parts.isRoutine(item));
    for (const held of this.#held.splice(Math.max(0, routine), 1)) held.isDropped = true;
  }

  #settle(batch: readonly Held<T>[], isStored: boolean): void {
    for (const held of batch) held.stage = isStored ? 'stored' : 'unsent';
    const open = this.#held.findIndex(({ stage }) => stage !== 'stored');
    const dropped = batch.filter(({ isDropped }) => isDropped && isStored);
    const stored = [...dropped, ...this.#held.splice(0, open === -1 ? Infinity : open)];
    if (stored.length > 0) this.confirmed.notify(stored.map(({ item }) => item));
    if (!isStored) void this.#sendWhenReady();
  }
}

/** For a sender that stops. A receiver whose disk fails must not hold up a deploy. */
export async function waitAWhile(clock: Clock, confirmation: Promise<unknown> | undefined): Promise<void> {
  let timer: Timer | undefined;
  await Promise.race([
    confirmation,
    new Promise<void>((resolve) => (timer = clock.after(LAST_WAIT, resolve))),
  ]);
  timer?.cancel();
}
