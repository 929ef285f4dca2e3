import { isRoutine } from '../device/journal';
import { isTime, withDeviceTime, type EventRow } from '../live/event-row';
import { keyOf } from '../live/known-ids';
import { idOfRecord } from '../live/message';
import { pathOf } from '../live/origin';
import { isRecord, readJsonObject, readText } from '../support/typed-values';
import { isOrder, type Order } from './sequence';

/** Raise it when an older release would misread a line. */
const VERSION = 1;
/** Characters. A longer `detail` is left out, so that one message cannot push history out. */
const MAX_DETAIL = 65_536;

export interface LogEntry extends EventRow {
  /** The whole payload. */
  detail: Record<string, unknown> | null;
  /** Only in an answer to a screen: older entries of this point are left out. */
  folded?: true;
}

/** One line of the log. An earlier release wrote no order, and no id but that of a record. */
export interface Line {
  readonly entry: LogEntry;
  readonly id: string | null;
  readonly order?: Order;
}

export function entryOf(row: EventRow, payload: object): LogEntry {
  const text = JSON.stringify(payload);
  return { ...row, detail: text.length > MAX_DETAIL ? null : (JSON.parse(text) as LogEntry['detail']) };
}

export function textOf({ entry, id, order }: Line): string {
  return `${JSON.stringify({ version: VERSION, ...entry, id: id ?? undefined, order })}\n`;
}

/** Undefined for a line that is torn, or that a newer release wrote. */
export function readLine(text: string): Line | undefined {
  const { version, id, order, ...fields } = readJsonObject(text) ?? {};
  if (version !== VERSION || !isTime(fields.time)) return undefined;
  const entry = fields as unknown as LogEntry;
  if (isOrder(order)) return { entry, id: readText(id), order };
  const detail = isRecord(entry.detail) ? entry.detail : {};
  return {
    entry: withDeviceTime(entry, detail),
    id: idOfRecord(entry.kind === 'record' ? detail : detail.record),
  };
}

/** Undefined if it has no id. */
export function keyOfLine({ entry, id }: Line): string | undefined {
  return id === null ? undefined : keyOf(pathOf(entry.site, entry.device), entry, id);
}

/** A change that needs nobody's attention. */
export const isRoutineEntry = (entry: LogEntry): boolean => entry.kind === 'event' && isRoutine(entry);

/** Undefined for the kinds that are never busy: faults, commands and records. */
export function busyKeyOf({ kind, site, device, point }: LogEntry): string | undefined {
  return kind === 'event' || kind === 'alarm' ? [kind, site, device, point].join('\n') : undefined;
}
