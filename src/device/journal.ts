// What a model declares of its journals and other lists of records.
import type { ModbusRequest } from '../modbus/request';
import type { Field } from '../registers/field';
import { RegisterImage, wordsOfBytes } from '../registers/image';
import type { ClockField } from '../registers/wall-clock';
import type { Label, Language } from '../support/label';
import type { TimeZone } from '../support/time-zone';
import type { Severity } from './point';
import type { FaultReporting } from './printing';

export interface Size {
  readonly capacity: number;
  readonly count: number;
}

/** How a list of records is read. A record's content is its bytes without its length and its number. */
export interface ListLayout {
  readonly functionCode: number;
  readonly perFrame: number;
  /** It can begin again at position 1, over its older records. */
  readonly restarts?: boolean;
  /** The manual says so. */
  readonly isNewestFirst?: boolean;
  /** The register that counts its records. */
  readonly counter?: Field<number>;
  /** The count at which `counter` wraps to 0, such as 256 for one byte. By default 100. */
  readonly counterPeriod?: number;
  readonly time: ClockField;
  readonly sizeRequest: ModbusRequest;
  /** Throws BAD_REPLY. */
  sizeIn(reply: Buffer): Size;
  /** @param first counted from 1 */
  request(first: number, count: number): ModbusRequest;
  /** The content of each record asked for; empty for an absent one. Throws BAD_REPLY. */
  split(reply: Buffer, count: number): Buffer[];
}

/** A record's content as registers from 0, so that fields can describe it. */
export function imageOf(content: Buffer, timezone: TimeZone): RegisterImage {
  const image = new RegisterImage(timezone);
  image.store('holding', 0, wordsOfBytes(Buffer.concat([content, Buffer.alloc(content.length % 2)])));
  return image;
}

export type Row = Record<string, string | number | null>;

/** A column as people see it. */
export interface Column {
  readonly heading: Label;
  /** For a column of codes. */
  readonly wordOf?: (cell: string | number) => Label | undefined;
}

export interface JournalLayout<Details = object> extends ListLayout {
  decode(content: Buffer, timezone: TimeZone, language: Language): Details & { label: string };
  /** The columns of a table, the same for every record. */
  columns(details: Details): Row;
  /** By the keys of `columns`. A column that is left out is shown as programs get it. */
  readonly table?: Readonly<Record<string, Column>>;
  /** For a journal whose records the operator must hear of. */
  readonly events?: JournalEvents<Details>;
  /** For the journal `faults` of a protection relay. */
  readonly reporting?: FaultReporting<Details>;
}

/** By name. */
export type Journals = Readonly<Record<string, JournalLayout>>;

/** The point of the event that a fault record gives. It is in no state. */
export const FAULT = 'fault';
/** The point of the event which says that records may have been lost. */
export const GAP = 'gap';

/** Whether an event is of the kind that a busy point sends: no alarm or warning, no fault and no command. */
export function isRoutine({ point, severity }: { point?: unknown; severity?: unknown }): boolean {
  return (
    severity !== 'alarm' && severity !== 'warning' && point !== FAULT && !String(point).startsWith('audit.')
  );
}

/** What a record says to the operator. */
export interface Meaning {
  /** The counter has not changed, so this may only correct the type of the fault counted last. */
  readonly mayCorrect?: boolean;
  /** `fault`, or the latch that the record sets. */
  readonly point: string;
  readonly value: string | true;
  readonly label: Label;
  readonly severity: Severity;
  /** The point that stays set until this is acknowledged at the device. */
  readonly latch: string | null;
  /** A protection has acted on the breaker. */
  readonly isTrip?: boolean;
  /** The faulted phases, such as `AB`. */
  readonly phases?: string;
  /** The fault current, in primary A where the record has the ratio. */
  readonly current?: number | null;
}

/** Values of a state by their paths. */
export type PointValues = Readonly<Record<string, unknown>>;

export interface JournalEvents<Details = object> {
  /** The groups of the state in which a change suggests a new record. Analog values and clocks do not count. */
  readonly hints: readonly string[];
  /** Milliseconds between looks at the journal while nothing suggests one. */
  readonly lookEvery: number;
  /** The latches that its records set. Default: all. */
  readonly latches?: RegExp;
  /** The values of `fault` that tell of something else, such as a reclosure. */
  readonly noTrips?: readonly string[];
  /** What `fault` can mean. */
  readonly known?: readonly Meaning[];
  meaningsOf(details: Details): Meaning[];
  /** Whether the record says that the latches were cleared. */
  clearsLatches?(details: Details): boolean;
  /** The record is a sign that the settings have changed. */
  changesSettings?(details: Details): boolean;
  /** The records that two polls show to have come between them, oldest first, as far as the polls can tell. */
  infer?(before: PointValues, now: PointValues): Meaning[];
}

/** What a record says to the operator, as the device's own events put it. Most journals say nothing. */
export function meaningsOf(
  { journals }: { journals?: Journals },
  journal: string,
  record: object,
): Meaning[] {
  return journals?.[journal]?.events?.meaningsOf(record) ?? [];
}

type Counting = Pick<ListLayout, 'counterPeriod'>;

/** How far a counter has moved; 0 if either reading is unknown. */
export function countedBetween({ counterPeriod = 100 }: Counting, before: unknown, now: unknown): number {
  if (typeof before !== 'number' || typeof now !== 'number') return 0;
  return (((now - before) % counterPeriod) + counterPeriod) % counterPeriod;
}

/** A jump to 0 is more likely a restart of the device than so many records. */
export const seemsReset = (list: Counting, before: unknown, now: unknown): boolean =>
  now === 0 && countedBetween(list, before, now) > 1;
