import { SubstationError } from '../support/errors';
import { quote } from '../support/format';
import { en } from '../support/label';
import { valueAt } from '../support/tree';
import { levelsOf } from '../support/topic';
import { isRecord } from '../support/typed-values';
import { userOf } from '../support/user';

/** Raise it when an older release would misread a line. */
const VERSION = 1;
/** Characters. A longer `detail` is left out, so that one message cannot push history out. */
const MAX_DETAIL = 65_536;
const MAX_TEXT = 500;

export const KINDS = ['alarm', 'fault', 'audit', 'event', 'record', 'log'] as const;

/** One line of the log. All but `detail` are plain values, so that a table can show it. */
export interface LogEntry {
  /** When it happened, by the clock of the host that saw it. A record has its device's time. */
  time: string;
  kind: (typeof KINDS)[number];
  site: string | null;
  /** The device's topic. */
  device: string | null;
  name: string | null;
  /** Present only for a simulated device, whose trips must not pass for real ones. */
  simulated?: true;
  point: string | null;
  label: string | null;
  /** An alarm's transition, an event's value or a record's type. */
  value: string | number | boolean | null;
  severity: string | null;
  user: string | null;
  /** The whole payload. */
  detail: Record<string, unknown> | null;
}

/** The parts of a Node-RED message that count. */
export interface LogInput {
  readonly payload?: unknown;
  readonly topic?: unknown;
  readonly device?: unknown;
  readonly site?: unknown;
  readonly user?: unknown;
}

const textOf = (value: unknown): string | null =>
  typeof value === 'string' || typeof value === 'number' ? String(value).slice(0, MAX_TEXT) || null : null;

const isTime = (value: unknown): value is string =>
  typeof value === 'string' && /^\d{4}-\d\d-\d\dT.{5,30}$/.test(value) && !Number.isNaN(Date.parse(value));

/** Takes an alarm transition, an event or a journal record. Throws BAD_INPUT. */
export function entryOf(message: LogInput, now: string): LogEntry {
  const payload = isRecord(message.payload) ? message.payload : {};
  const point = textOf(payload.point);
  const kind = kindOf(payload, point);
  if (!kind) {
    throw new SubstationError(
      'BAD_INPUT',
      en`${quote(message.payload)} is not an alarm transition, event or record. Wire output 2 of an alarm node or a device node here, or set msg.command to "query".`
        .ru`${quote(message.payload)} — не переход сигнала, не событие и не запись. Подключите сюда выход 2 узла сигнализации или узла устройства либо задайте msg.command равным "query".`,
    );
  }
  const value = kind === 'alarm' ? payload.transition : kind === 'record' ? payload.type : payload.value;
  const detail = JSON.stringify(payload);
  return {
    time: [payload.timestamp, payload.time].find(isTime) ?? now,
    kind,
    site: textOf(payload.site) ?? textOf(message.site),
    device: kind === 'alarm' ? textOf(payload.source) : deviceOf(message.topic, point),
    name: textOf(valueAt(message.device, ['name'])),
    ...(valueAt(message.device, ['simulated']) === true && { simulated: true }),
    point,
    label: textOf(payload.label),
    value: typeof value === 'boolean' || typeof value === 'number' ? value : textOf(value),
    severity: textOf(payload.severity),
    user: userOf(payload) ?? userOf(message) ?? null,
    detail: detail.length > MAX_DETAIL ? null : (JSON.parse(detail) as Record<string, unknown>),
  };
}

function kindOf(payload: Record<string, unknown>, point: string | null): LogEntry['kind'] | undefined {
  if (typeof payload.transition === 'string') return 'alarm';
  if (point === null) return typeof payload.id === 'string' ? 'record' : undefined;
  if (point === 'fault') return 'fault';
  return point.startsWith('audit.') ? 'audit' : 'event';
}

/** An event's topic ends with its point. */
function deviceOf(topic: unknown, point: string | null): string | null {
  const whole = `/${textOf(topic) ?? ''}`;
  const ending = `/${levelsOf(point ?? '')}`;
  return textOf(whole.slice(1, whole.endsWith(ending) ? -ending.length : undefined));
}

export const lineOf = (entry: LogEntry): string => `${JSON.stringify({ version: VERSION, ...entry })}\n`;

/** Undefined for a line that is torn, or that a newer release wrote. */
export function readLine(line: string): LogEntry | undefined {
  try {
    const { version, ...entry } = JSON.parse(line) as Record<string, unknown>;
    return version === VERSION && isTime(entry.time) ? (entry as unknown as LogEntry) : undefined;
  } catch {
    return undefined;
  }
}
