import type { Reading, Row } from './row';
import { IMPORTANCE, type Importance } from './table/offer';

/** The most changes that wait for one redundancy group, beside those on their way. */
export const CAPACITY = 10_240;

/** Something that happened to a single or a double. */
export interface Change extends Omit<Reading, 'isInvalid'> {
  readonly row: Row;
  readonly isTimeInvalid: boolean;
  readonly importance: Importance;
}

export interface NumberedChange extends Change {
  /** It grows with each change, also over restarts. */
  readonly number: number;
  readonly isSimulated?: boolean;
}

/** The changes that a master has not acknowledged, in order. */
export class ChangeQueue {
  /** The number of the last change that was acknowledged. */
  acknowledged = 0;
  /** By importance, so that the one to drop is found at once. */
  readonly #unsent: NumberedChange[][] = Object.values(IMPORTANCE).map(() => []);
  #sent: NumberedChange[] = [];

  get size(): number {
    return this.#unsent.reduce((sum, { length }) => sum + length, this.#sent.length);
  }

  /** In no order. */
  get all(): NumberedChange[] {
    return this.#sent.concat(...this.#unsent);
  }

  get next(): NumberedChange | undefined {
    let next: NumberedChange | undefined;
    for (const [first] of this.#unsent) if (first && first.number < (next?.number ?? Infinity)) next = first;
    return next;
  }

  /** Returns false if that has cost the oldest of the least important changes. */
  add(change: NumberedChange): boolean {
    this.#unsent[change.importance]?.push(change);
    if (this.size - this.#sent.length <= CAPACITY) return true;
    this.#unsent.find(({ length }) => length > 0)?.shift();
    return false;
  }

  /** Those that were on their way count too, so there may be a few more than `CAPACITY`. */
  restore(changes: readonly NumberedChange[]): void {
    for (const change of changes) this.#unsent[change.importance]?.push(change);
  }

  /** The next changes, as long as they have one type. They stay until they are acknowledged. */
  send(most: number): NumberedChange[] {
    const type = this.next?.row.signal.type;
    const changes: NumberedChange[] = [];
    for (
      let next = this.next;
      next && next.row.signal.type === type && changes.length < most;
      next = this.next
    ) {
      this.#unsent[next.importance]?.shift();
      changes.push(next);
    }
    this.#sent.push(...changes);
    return changes;
  }

  /** The oldest so many of those that were sent. */
  acknowledge(count: number): void {
    this.acknowledged = this.#sent.splice(0, count).at(-1)?.number ?? this.acknowledged;
  }

  /** What was sent and not acknowledged will be sent again. */
  rewind(): void {
    this.#unsent.forEach((changes, importance) => {
      this.#unsent[importance] = this.#sent.filter((one) => one.importance === importance).concat(changes);
    });
    this.#sent = [];
  }
}
