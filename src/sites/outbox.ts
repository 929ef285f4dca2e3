import { isRoutine } from '../device/journal';
import { KnownIds } from '../live/known-ids';
import { randomId } from '../support/ids';
import { Notifier } from '../support/notifier';
import { hasPassed, MAX_OFFERED } from './protocol';
import type { EventId, Item, Marks, SiteRecord } from './protocol';

/** The most events that wait, and the most records. */
export const CAPACITY = 10_000;

export interface NumberedEvent extends Item {
  id: EventId;
}

export interface Waiting {
  events: NumberedEvent[];
  /** How many of the events have been published. */
  sent: number;
  records: Item<SiteRecord>[];
  /** The keys of the last events that it has taken. */
  known?: string[];
}

/** The events and records of a site, held until the centre has stored them. */
export class Outbox {
  readonly run = randomId();
  /** What is to be saved differs now. */
  readonly changed = new Notifier<{ isUrgent: boolean }>();
  /** Something that the centre may lack was dropped for want of room. */
  readonly overflowed = new Notifier();
  readonly #known = new KnownIds(1000);
  #events: NumberedEvent[] = [];
  #sent = 0;
  #lastNumber = 0;
  /** Confirmed ones too, for a centre that starts with an empty disk. */
  readonly #records = new Map<string, Item<SiteRecord>>();
  readonly #unconfirmed = new Set<string>();
  readonly #toOffer = new Set<string>();

  /** Events and records that the centre has not confirmed. */
  get size(): number {
    return this.#events.length + this.#unconfirmed.size;
  }

  /** Events that are still to be published. */
  get backlog(): number {
    return this.#events.length - this.#sent;
  }

  get hasEvents(): boolean {
    return this.#events.length > 0;
  }

  get lastSent(): EventId | undefined {
    return this.#events[this.#sent - 1]?.id;
  }

  get records(): Item<SiteRecord>[] {
    return [...this.#records.values()];
  }

  /** The ids for the next offer. */
  get offered(): string[] {
    return [...this.#toOffer].slice(0, MAX_OFFERED);
  }

  /** Tells whether it is new. */
  addEvent(event: Item, key?: string): boolean {
    if (key !== undefined && !this.#known.add(key)) return false;
    const isFull = this.#events.length >= CAPACITY;
    if (isFull) {
      const routine = this.#events.findIndex(({ payload }) => isRoutine(payload));
      const lighter =
        routine >= 0 ? routine : this.#events.findIndex(({ payload }) => payload.severity !== 'alarm');
      const index = Math.max(0, lighter);
      this.#events.splice(index, 1);
      if (index < this.#sent) this.#sent--;
    }
    this.#events.push({ ...event, id: [this.run, ++this.#lastNumber] });
    this.changed.notify({ isUrgent: !isRoutine(event.payload) });
    if (isFull) this.overflowed.notify();
    return true;
  }

  /** The next events to publish, each with the one that the centre must have received before it. */
  takeEvents(count: number): (NumberedEvent & { after: EventId | null })[] {
    const first = this.#sent;
    const events = this.#events.slice(first, first + count);
    this.#sent += events.length;
    if (events.length > 0) this.changed.notify({ isUrgent: false });
    return events.map((event, index) => ({ ...event, after: this.#events[first + index - 1]?.id ?? null }));
  }

  /** @param expected the last event that the centre should have had when it made these marks */
  confirmEvents({ received, stored }: { received: Marks; stored: Marks }, expected?: EventId): void {
    const countIn = (marks: Marks): number =>
      this.#events.findLastIndex(({ id }) => hasPassed(marks, id)) + 1;
    const isLost = expected !== undefined && !hasPassed(received, expected);
    this.#sent = Math.max(isLost ? 0 : this.#sent, countIn(received));
    this.#dropEvents(countIn(stored));
  }

  /** Tells whether it is new. */
  addRecord(record: Item<SiteRecord>): boolean {
    const { id } = record.payload;
    if (this.#records.has(id)) return false;
    if (this.#records.size >= CAPACITY) this.#dropRecord();
    this.#records.set(id, record);
    this.#unconfirmed.add(id);
    this.#toOffer.add(id);
    this.changed.notify({ isUrgent: true });
    return true;
  }

  recordOf(id: string): Item<SiteRecord> | undefined {
    return this.#records.get(id);
  }

  confirmRecords(ids: readonly string[]): void {
    for (const id of ids) {
      this.#toOffer.delete(id);
      if (this.#unconfirmed.delete(id)) this.changed.notify({ isUrgent: false });
    }
  }

  offerAllAgain(): void {
    for (const id of this.#records.keys()) this.#toOffer.add(id);
  }

  /** For a centre that confirms nothing. Its next request brings the records again. */
  forgetSent(): void {
    this.#dropEvents(this.#sent);
    this.confirmRecords([...this.#toOffer]);
  }

  save(): Waiting {
    const records = this.records.filter(({ payload }) => this.#unconfirmed.has(payload.id));
    return { events: [...this.#events], sent: this.#sent, records, known: this.#known.keys };
  }

  /** Before anything is added. */
  restore({ events, sent, records, known = [] }: Waiting): void {
    for (const key of known) this.#known.add(key);
    this.#events = events;
    this.#sent = Math.min(Math.max(0, sent), events.length);
    for (const record of records) this.addRecord(record);
  }

  #dropEvents(count: number): void {
    if (count === 0) return;
    this.#events.splice(0, count);
    this.#sent = Math.max(0, this.#sent - count);
    this.changed.notify({ isUrgent: false });
  }

  #dropRecord(): void {
    const ids = [...this.#records.keys()];
    const id = ids.find((other) => !this.#unconfirmed.has(other)) ?? ids[0] ?? '';
    this.#records.delete(id);
    this.#toOffer.delete(id);
    if (this.#unconfirmed.delete(id)) this.overflowed.notify();
  }
}
