import { FAULT } from '../device/journal';
import { readText } from '../support/typed-values';
import { userOf } from '../support/user';
import type { Identify } from './device-ids';
import type { LiveMessage } from './message';
import { deviceIdOf } from './origin';
import type { PointValue } from './point';

export const EVENT_KINDS = ['alarm', 'fault', 'audit', 'event', 'record', 'log'] as const;

/** Something that happened, in plain values, as a log or a database keeps it. */
export interface EventRow {
  /** When it happened, by the clock of the host that saw it. A record has its device's time. */
  time: string;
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

/** One for an event and for each record, with its whole payload. */
export function eventRowsOf(
  message: LiveMessage,
  identify: Identify,
  now: string,
): { row: EventRow; payload: object }[] {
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
    return { row, payload };
  });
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
