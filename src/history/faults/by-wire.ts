import { FAULT, GAP } from '../../device/journal';
import { findModel } from '../../device/known-models';
import type { Model } from '../../device/model';
import { idOfRecord, readRecordId } from '../../live/message';
import type { EventMessage, RecordsMessage, StateMessage } from '../../live/message';
import type { Zones } from '../../live/zones';
import { pointsOf } from '../../polling/points';
import type { JournalRecord } from '../../records/journal';
import { reportingOf } from '../../reports/read-fault';
import type { Clock } from '../../support/clock';
import { valueAt } from '../../support/tree';
import type { NewRecord } from './entries';
import type { FaultFile } from './fault-file';
import { JOURNAL, newRecordOf } from './records';

export type WireMessage = EventMessage | RecordsMessage | StateMessage;

/** Takes faults from messages, as a centre gets them. States show whether any is missing. */
export class WireIntake {
  readonly #file: FaultFile;
  readonly #clock: Clock;
  readonly #zones: Zones;
  /** By relay, what its last state showed. */
  readonly #states = new Map<string, { counter: unknown; offset: number | null }>();

  constructor(file: FaultFile, clock: Clock, zones: Zones) {
    this.#file = file;
    this.#clock = clock;
    this.#zones = zones;
  }

  /** @param followed the relay, if its journal is read here */
  take(device: string, message: WireMessage, followed?: { readonly offset: number | null }): void {
    const model = findModel(message.origin.model);
    if (!model || !reportingOf(model)) return;
    if (message.kind === 'state') {
      if (!followed) this.#takeState(device, model, message);
      return;
    }
    const isEvent = message.kind === 'event';
    if (isEvent && message.type !== 'change') return;
    if (isEvent && message.point === GAP && !followed) this.#file.add({ kind: 'gap', device });
    const records = isEvent
      ? recordsInEvent(model, message)
      : message.records.flatMap((record) => readRecord(model, record));
    if (records.length === 0) return;
    const { site, unit, simulated: isSimulated } = message.origin;
    const foundAt = isEvent && message.time ? Date.parse(message.time) : this.#clock.epoch();
    const serialNumber = Number(readRecordId(records[0]?.id).device?.split('-').at(-2)) || null;
    const identity = {
      model: model.id,
      serialNumber,
      firmware: null,
      station: site,
      feeder: message.origin.name,
    };
    this.#file.add({
      ...{ kind: message.kind, device, records, foundAt },
      offset: (followed ?? this.#states.get(device))?.offset ?? null,
      facts: { unit: unit ?? 0, identity, isSimulated, readAt: this.#zones.format(site, foundAt) },
    });
  }

  #takeState(device: string, model: Model, { state, time, isStale }: StateMessage): void {
    if (isStale || state.quality !== 'good' || time === undefined) return;
    const { counter: field, counterPeriod: period = 100 } = model.journals?.[JOURNAL] ?? {};
    const leaves = pointsOf(model);
    const [counter, shown] = [
      leaves.find((leaf) => leaf.field === field),
      leaves.find((leaf) => leaf.field.point.role === 'clock'),
    ].map((leaf) => leaf && valueAt(state, leaf.keys));
    const at = Date.parse(time);
    const offset = typeof shown === 'string' ? at - Date.parse(shown) : NaN;
    const hasMoved = counter !== this.#states.get(device)?.counter;
    this.#states.set(device, { counter, offset: Number.isNaN(offset) ? null : offset });
    if (typeof counter !== 'number') return;
    const entry = { kind: 'count', device, at, counter, period } as const;
    if (hasMoved) this.#file.add(entry);
    else this.#file.addQuietly(entry);
  }
}

/** None unless it is a whole record of the fault journal. */
function readRecord(model: Model, record: unknown): NewRecord[] {
  try {
    const isOurs = readRecordId(idOfRecord(record) ?? '').journal === JOURNAL;
    return isOurs ? [newRecordOf(model, record as JournalRecord)] : [];
  } catch {
    return [];
  }
}

/** A fault that only the polls have shown is kept under its name, until its record comes. */
function recordsInEvent(model: Model, { point, payload, id, value, label }: EventMessage): NewRecord[] {
  if (point !== FAULT) return [];
  const records = readRecord(model, payload.record);
  if (records.length > 0 || id === null || typeof value !== 'string' || value === 'unknown') return records;
  const isTrip = model.journals?.[JOURNAL]?.events?.noTrips?.includes(value) !== true;
  const json = JSON.stringify({ id, time: null, label: label ?? value, type: value });
  return [{ id, key: `unread ${id}`, time: null, isTrip, type: value, isUnread: true, json }];
}
