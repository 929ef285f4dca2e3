import { FAULT } from '../device/journal';
import { isRecord, readText } from '../support/typed-values';
import { userOf } from '../support/user';
import type { Identify } from './device-ids';
import { idOfRecord, type LiveMessage } from './message';
import { deviceIdOf } from './origin';
import type { PointValue } from './point';

/** Milliseconds. A record that seems older than this when it is found may have been dated by a slow clock. */
export const LONGEST_LAG = 30_000;

export const EVENT_KINDS = ['alarm', 'fault', 'audit', 'event', 'record', 'log'] as const;

/** Something that happened, in plain values, as a log or a database keeps it. */
export interface EventRow {
  /** When it happened. A record, and an event that has one, go by the device's clock. All else goes by the host's. */
  time: string;
  /** When the host saw it. Present only for an event whose `time` is the device's. */
  seenAt?: string;
  kind: (typeof EVENT_KINDS)[number];
  site: string | null;
  /** The device's id: its topic, unless it shares that. */
  device: string | null;
  name: string | null;
  /** Present only for a simulated device, whose trips must not pass for real ones. */
  simulated?: true;
  point: string | null;
  label: string | null;
  /** An alarm's transition, an event's value or a record's type. */
  value: PointValue;
  severity: string | null;
  user: string | null;
}

/** A flow's own event may have a time without an offset. */
export const isTime = (value: unknown): value is string =>
  typeof value === 'string' && /^\d{4}-\d\d-\d\dT.{5,30}$/.test(value) && !Number.isNaN(Date.parse(value));

/** One for an event and for each record, with its whole payload and its id. */
export function eventRowsOf(
  message: LiveMessage,
  identify: Identify,
  now: string,
): { row: EventRow; payload: object; id: string | null }[] {
  if (message.kind !== 'event' && message.kind !== 'records') return [];
  const origin = identify(message.origin);
  const [point, payloads] =
    message.kind === 'event' ? [message.point, [message.payload]] : [null, message.records];
  return payloads.map((payload) => {
    const [kind, value] = kindAndValueOf(message, payload);
    const row: EventRow = {
      time: [payload.timestamp, payload.time].find(isTime) ?? now,
      kind,
      site: readText(payload.site) ?? origin.site,
      device: deviceIdOf(origin) || null,
      name: origin.name,
      ...(origin.simulated && { simulated: true }),
      point,
      label: readText(payload.label),
      value,
      severity: readText(payload.severity),
      user: userOf(payload) ?? message.user ?? null,
    };
    return {
      row: withDeviceTime(row, payload),
      payload,
      id: message.kind === 'event' ? message.id : idOfRecord(payload),
    };
  });
}

/** @param payload an event that stems from a record has the record's `time` beside the poll's `timestamp` */
export function withDeviceTime<Row extends EventRow>(
  row: Row,
  { time, record }: Record<string, unknown>,
): Row {
  const isOfRecord = row.kind === 'fault' || (row.kind === 'event' && isRecord(record));
  return isOfRecord && isTime(time) && row.seenAt === undefined ? { ...row, time, seenAt: row.time } : row;
}

/** The device's own time, if it fits the time at which the host saw the event. Otherwise the host's. */
export function believedTimeOf({ time, seenAt = time }: EventRow): number {
  const [own, seen] = [Date.parse(time), Date.parse(seenAt)];
  return own <= seen && seen - own <= LONGEST_LAG ? own : seen;
}

function kindAndValueOf(
  message: LiveMessage,
  payload: Record<string, unknown>,
): [EventRow['kind'], PointValue] {
  if (message.kind !== 'event') return ['record', readText(payload.type)];
  if (typeof payload.transition === 'string') return ['alarm', readText(payload.transition)];
  const kind = message.point === FAULT ? 'fault' : message.type === 'audit' ? 'audit' : 'event';
  return [kind, typeof message.value === 'string' ? readText(message.value) : message.value];
}
