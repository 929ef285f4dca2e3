import { randomBytes } from 'node:crypto';
import type { Format } from '../storage/store';
import { Notifier } from '../support/notifier';
import { anything, arrayOf, integer, shaped, text } from '../support/shape';
import { isRecord } from '../support/typed-values';
import { hasPassed, isEventId, isSiteRecord, MAX_OFFERED } from './protocol';
import type { EventId, Item, Marks, SiteRecord } from './protocol';

/** The most events that wait, and the most records. */
export const CAPACITY = 10_000;

export interface NumberedEvent extends Item {
  id: EventId;
}

export interface SavedOutbox {
  /** Whether the centre answers offers. Null until a centre has been heard. */
  centreConfirms: boolean | null;
  events: NumberedEvent[];
  /** How many of the events have been published. */
  sent: number;
  records: Item<SiteRecord>[];
}

const events = arrayOf(shaped({ topic: text, payload: isRecord, id: isEventId }));
const records = arrayOf(shaped({ topic: text, payload: isSiteRecord }));

export const OUTBOX_FORMAT: Format<SavedOutbox> = {
  version: 1,
  isValid: shaped<SavedOutbox>({ centreConfirms: anything, sent: integer, events, records }),
};

/** The events and records of a site, held until the centre has stored them. */
export class Outbox {
  readonly #run = randomBytes(6).toString('hex');
  /** What is to be saved differs now. */
  readonly changed = new Notifier();
  /** Something that the centre may lack was dropped for want of room. */
  readonly overflowed = new Notifier();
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

  addEvent(event: Item): void {
    const isFull = this.#events.length >= CAPACITY;
    if (isFull) {
      const lighter = this.#events.findIndex(({ payload }) => payload.severity !== 'alarm');
      const index = Math.max(0, lighter);
      this.#events.splice(index, 1);
      if (index < this.#sent) this.#sent--;
    }
    this.#events.push({ ...event, id: [this.#run, ++this.#lastNumber] });
    this.changed.notify();
    if (isFull) this.overflowed.notify();
  }

  /** The next events to publish, each with the one that the centre must have received before it. */
  takeEvents(count: number): (NumberedEvent & { after: EventId | null })[] {
    const first = this.#sent;
    const events = this.#events.slice(first, first + count);
    this.#sent += events.length;
    if (events.length > 0) this.changed.notify();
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
    this.changed.notify();
    return true;
  }

  recordOf(id: string): Item<SiteRecord> | undefined {
    return this.#records.get(id);
  }

  confirmRecords(ids: readonly string[]): void {
    for (const id of ids) {
      this.#toOffer.delete(id);
      if (this.#unconfirmed.delete(id)) this.changed.notify();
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

  save(): Omit<SavedOutbox, 'centreConfirms'> {
    const records = this.records.filter(({ payload }) => this.#unconfirmed.has(payload.id));
    return { events: [...this.#events], sent: this.#sent, records };
  }

  /** Before anything is added. */
  restore({ events, sent, records }: SavedOutbox): void {
    this.#events = events;
    this.#sent = Math.min(Math.max(0, sent), events.length);
    for (const record of records) this.addRecord(record);
  }

  #dropEvents(count: number): void {
    if (count === 0) return;
    this.#events.splice(0, count);
    this.#sent = Math.max(0, this.#sent - count);
    this.changed.notify();
  }

  #dropRecord(): void {
    const ids = [...this.#records.keys()];
    const id = ids.find((other) => !this.#unconfirmed.has(other)) ?? ids[0] ?? '';
    this.#records.delete(id);
    this.#toOffer.delete(id);
    if (this.#unconfirmed.delete(id)) this.overflowed.notify();
  }
}
