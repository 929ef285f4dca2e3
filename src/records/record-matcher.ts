import type { Device } from '../device/device';
import { FAULT, type JournalEvents, type Meaning, type PointValues } from '../device/journal';
import type { FeedEvent, JournalMemory } from './feed-memory';
import type { JournalRecord } from './journal';

/** A trip and two shots of autoreclose leave seven records. More unread ones would only flood the operator. */
const MOST_UNREAD = 8;
/** No journal holds more, so older ones have no record left to wait for. */
const MOST_UNMATCHED = 200;

/** A good poll, beside the one before it. */
export interface Poll {
  readonly timestamp: string;
  readonly before: PointValues;
  /** The very object `before` if nothing has changed. */
  readonly now: PointValues;
  readonly endsOutage: boolean;
}

export const isUnder = (groups: readonly string[], path: string): boolean =>
  groups.some((group) => `${path}.`.startsWith(`${group}.`));

/** Polls and the journal report the same faults, in either order. This merges them into one event each. */
export class RecordMatcher {
  readonly #device: Device;
  readonly #declared: JournalEvents;
  readonly #memory: JournalMemory;
  readonly #send: (event: FeedEvent) => void;
  #values: PointValues = {};
  /** Of the last poll that suggested a record, until a look has followed it. */
  #hintedAt: string | undefined;
  /** The faults that polls had told of when the look began. It may come too early for the records of later ones. */
  #lookedFor: readonly FeedEvent[] = [];
  /** The newest fault that the last poll counted. */
  #justCounted: FeedEvent | undefined;

  constructor(
    device: Device,
    declared: JournalEvents,
    memory: JournalMemory,
    send: (event: FeedEvent) => void,
  ) {
    this.#device = device;
    this.#declared = declared;
    this.#memory = memory;
    this.#send = send;
  }

  /** Whether the polls have told of faults whose records have not come. */
  get awaitsRecords(): boolean {
    return this.#memory.inferred.length > 0;
  }

  /** Tells whether the poll suggests a new record. */
  takePoll({ timestamp, before, now }: Poll): boolean {
    const [memory, declared] = [this.#memory, this.#declared];
    const changed = now === before ? [] : Object.keys(now).filter((path) => now[path] !== before[path]);
    const isHint = changed.some((path) => isUnder(declared.hints, path));
    const counted = this.#justCounted;
    [this.#values, this.#justCounted] = [now, undefined];
    if (isHint) {
      this.#hintedAt = timestamp;
      for (const meaning of declared.infer?.(before, now) ?? []) {
        const event = this.#eventOf(meaning, null);
        // An alarm is never taken back: one too many is better than one too few.
        if (meaning.mayCorrect && counted?.severity === 'info' && memory.inferred.includes(counted))
          Object.assign(counted, event);
        else if (!memory.early.shift()) {
          memory.inferred.push(event);
          if (!meaning.mayCorrect) this.#justCounted = event;
        }
      }
      for (const point of declared.clearsLatches ? changed : []) {
        if (now[point] === true && !take(memory.unseen, point, true)) this.#markSent(point, true);
      }
    }
    if (memory.early.length > 0) memory.early = memory.early.filter((entry) => --entry.chances > 0);
    return isHint;
  }

  /** @param later how many newer records are about to follow */
  takeRecord(record: JournalRecord, later: number): void {
    for (const meaning of this.#declared.meaningsOf(record)) {
      const event = this.#eventOf(meaning, record);
      if (meaning.point === FAULT) this.#takeFault(event, later);
      else this.#takeLatch(event);
    }
    if (!this.#declared.clearsLatches?.(record)) return;
    for (const { event } of this.#memory.unseen.splice(0)) {
      this.#send(event);
      this.#send({
        ...event,
        value: false,
        previous: true,
        severity: 'info',
        active: false,
        time: record.time,
        record,
      });
    }
  }

  /** Call it as a look begins, and what it returns once that look has succeeded. */
  beginLook(): () => void {
    const memory = this.#memory;
    const waiting = [...memory.sent, ...memory.unseen];
    const hintedAt = this.#hintedAt;
    this.#lookedFor = [...memory.inferred];
    return () => {
      if (this.#hintedAt === hintedAt) this.#hintedAt = undefined;
      for (const entry of waiting) entry.chances--;
      memory.sent = memory.sent.filter(({ chances }) => chances > 0);
      memory.unseen = memory.unseen.filter(({ chances }) => chances > 0);
    };
  }

  /** For records that a readable journal does not hold: its gap says all that is known of them. */
  dropUnknown(): void {
    this.#memory.inferred = this.#memory.inferred.filter(({ value }) => value !== 'unknown');
  }

  /** Sends what the polls told of, without its records. */
  giveUp(): void {
    const events = this.#memory.inferred.splice(0);
    for (const [index, event] of events.entries()) {
      if (event.value === 'unknown' && index < events.length - MOST_UNREAD) continue;
      this.#markSent(event.point, event.value);
      this.#send(event);
    }
  }

  #takeFault(event: FeedEvent, later: number): void {
    const { inferred, sent, early } = this.#memory;
    const match = <T extends { point: string; value: unknown }>(list: T[]): T | undefined =>
      take(list, FAULT, event.value) ?? take(list, FAULT, 'unknown');
    // The newest records belong to the faults that have not gone out yet.
    const lookedFor = inferred.filter((one) => this.#lookedFor.includes(one));
    if (later >= lookedFor.length && match(sent)) return;
    const awaited = match(inferred) ?? inferred.shift();
    this.#send({ ...event, timestamp: awaited?.timestamp ?? event.timestamp });
    // Two chances, because a poll that is under way may have read its registers before the fault.
    if (!awaited) early.push({ point: FAULT, value: event.value, chances: 2 });
  }

  #takeLatch(event: FeedEvent): void {
    const { point } = event;
    const { sent, unseen } = this.#memory;
    if (take(sent, point, true)) return;
    if (this.#values[point] === true) {
      this.#send({ ...event, previous: true });
      return;
    }
    // The next poll will see the latch, or an acknowledgement will follow, or the input sets none.
    take(unseen, point, true);
    unseen.push({ point, value: true, chances: 2, event: { ...event, previous: false } });
  }

  #markSent(point: string, value: unknown): void {
    const { sent } = this.#memory;
    if (sent.push({ point, value, chances: 1 }) > MOST_UNMATCHED) sent.shift();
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

/** Removes the oldest such entry from the list. */
function take<T extends { point: string; value: unknown }>(
  list: T[],
  point: string,
  value: unknown,
): T | undefined {
  const index = list.findIndex((entry) => entry.point === point && entry.value === value);
  return index === -1 ? undefined : list.splice(index, 1)[0];
}
