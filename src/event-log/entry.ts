import { isTime, type EventRow } from '../live/event-row';
import { readJsonObject } from '../support/typed-values';

/** Raise it when an older release would misread a line. */
const VERSION = 1;
/** Characters. A longer `detail` is left out, so that one message cannot push history out. */
const MAX_DETAIL = 65_536;

/** One line of the log. */
export interface LogEntry extends EventRow {
  /** The whole payload. */
  detail: Record<string, unknown> | null;
}

export function lineOf(row: EventRow, payload: object): string {
  const detail = JSON.stringify(payload).length > MAX_DETAIL ? null : payload;
  return `${JSON.stringify({ version: VERSION, ...row, detail })}\n`;
}

/** Undefined for a line that is torn, or that a newer release wrote. */
export function readLine(line: string): LogEntry | undefined {
  const { version, ...entry } = readJsonObject(line) ?? {};
  return version === VERSION && isTime(entry.time) ? (entry as unknown as LogEntry) : undefined;
}
