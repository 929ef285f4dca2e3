import type { Device } from '../device/device';
import { FAULT, type JournalEvents, type Meaning, type PointValues } from '../device/journal';
import { FaultCounter } from './fault-counter';
import type { FeedEvent, JournalMemory } from './feed-memory';
import type { JournalRecord } from './journal';
import { flagsOf, TripIds } from './trip-ids';

/** A good poll, beside the one before it. */
export interface Poll {
  readonly timestamp: string;
  readonly before: PointValues;
  /** The very object `before` if nothing has changed. */
  readonly now: PointValues;
  readonly endsOutage: boolean;
}

export type SendEvent = (event: FeedEvent, tripId?: string) => void;

export const isUnder = (groups: readonly string[], path: string): boolean =>
  groups.some((group) => `${path}.`.startsWith(`${group}.`));

/** Makes the events of one journal, from its records or else from what the polls show of them. */
export class JournalEventMaker {
  readonly faults: FaultCounter;
  readonly trips: TripIds;
  readonly #device: Device;
  readonly #declared: JournalEvents;
  readonly #memory: JournalMemory;
  readonly #send: SendEvent;
  #values: PointValues = {};
  /** Of the last poll that suggested a record, until a look has followed it. */
  #hintedAt: string | undefined;

  constructor(device: Device, declared: JournalEvents, memory: JournalMemory, send: SendEvent) {
    this.#device = device;
    this.#declared = declared;
    this.#memory = memory;
    this.#send = send;
    this.faults = new FaultCounter(memory.balance);
    this.trips = new TripIds(memory.series, memory.trips, flagsOf(device.model, declared));
  }

  /** Tells whether the poll suggests a new record. */
  takePoll({ timestamp, before, now }: Poll): boolean {
    const declared = this.#declared;
    const changed = now === before ? [] : Object.keys(now).filter((path) => now[path] !== before[path]);
    const isHint = changed.some((path) => isUnder(declared.hints, path));
    this.#values = now;
    if (isHint) this.#hintedAt = timestamp;
    const meanings = (isHint && declared.infer?.(before, now)) || [];
    const events = meanings.map((meaning) => this.#eventOf(meaning, null));
    if (meanings[0]?.mayCorrect) this.faults.takePoll([], events[0]);
    else this.faults.takePoll(events);
    this.trips.takePoll(before, now, this.#device.bus.clock.now());
    return isHint;
  }

  /** All that one look has found, oldest first. */
  takeRecords(records: readonly JournalRecord[]): void {
    const faults: FeedEvent[] = [];
    for (const record of records) {
      for (const meaning of this.#declared.meaningsOf(record)) {
        if (meaning.point === FAULT) faults.push(this.#eventOf(meaning, record));
        else this.#takeLatch(this.#eventOf(meaning, record));
      }
      if (this.#declared.clearsLatches?.(record)) this.#takeReset(record);
    }
    for (const fault of this.faults.takeRecords(faults)) this.#sendFault(fault);
  }

  /** Call it as a look begins, and what it returns once that look has succeeded. */
  beginLook(): () => void {
    const hintedAt = this.#hintedAt;
    // The polls have seen no latch. Unless this look finds a reset, the input sets none.
    const unlatched = Object.values(this.#memory.trips).filter(({ pollsLeft }) => pollsLeft === 0);
    this.faults.beginLook();
    return () => {
      if (this.#hintedAt === hintedAt) this.#hintedAt = undefined;
      for (const count of unlatched) if (count.pollsLeft === 0) count.unseen = undefined;
      this.faults.endLook();
    };
  }

  /** Sends what the polls told of, without its records. */
  giveUp(): void {
    for (const fault of this.faults.giveUp()) this.#sendFault(fault);
  }

  #sendFault(event: FeedEvent): void {
    this.#send(event, this.trips.takeRecord(event.latch ?? FAULT).id);
  }

  #takeLatch(event: FeedEvent): void {
    const { id, isNew } = this.trips.takeRecord(event.point);
    if (!isNew) return;
    if (this.#values[event.point] === true) this.#send({ ...event, previous: true }, id);
    // The next poll will see the latch, or a reset will follow, or the input sets none.
    else this.trips.countOf(event.point).unseen = { ...event, previous: false };
  }

  /** A latch that was set and reset between two polls. */
  #takeReset(record: JournalRecord): void {
    for (const [latch, count] of Object.entries(this.#memory.trips)) {
      const { unseen } = count;
      if (!unseen) continue;
      Object.assign(count, { unseen: undefined, flagsDue: [] });
      this.#send(unseen, this.trips.idOfFlag(latch));
      const reset = { value: false, previous: true, severity: 'info', active: false } as const;
      this.#send({ ...unseen, ...reset, time: record.time, record });
    }
  }

  #eventOf({ point, value, label, severity, latch }: Meaning, record: JournalRecord | null): FeedEvent {
    const { timezone, language } = this.#device.bus.config;
    return {
      timestamp: this.#hintedAt ?? timezone.format(this.#device.bus.clock.epoch()),
      time: record?.time ?? null,
      point,
      value,
      previous: null,
      label: this.#device.config.labels[point] ?? label[language],
      severity,
      active: severity !== 'info',
      latch,
      record,
    };
  }
}
