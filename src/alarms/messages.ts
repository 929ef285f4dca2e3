// Reads what flows send: our own events and states, also after a trip through MQTT, and those written by hand.
import { MODEL_IDS } from '../devices/model';
import { SEVERITIES, type Severity } from '../devices/point';
import { SubstationError } from '../support/errors';
import { quote } from '../support/format';
import { isRecord, readBoolean, readChoice, readInteger } from '../support/typed-values';
import type { AlarmValue } from './alarm';
import type { Origin } from './source';

/** The parts of a Node-RED message that count. */
export interface AlarmInput {
  /** An event or a state. */
  readonly payload?: unknown;
  readonly topic?: unknown;
  readonly device?: unknown;
  readonly site?: unknown;
  readonly deviceNode?: unknown;
}

export interface PointEvent {
  readonly point: string;
  readonly value: AlarmValue;
  readonly label: string | null;
  readonly severity: Severity | undefined;
  readonly active: boolean | undefined;
}

const MAX_TEXT = 300;
const ISO_TIME = /^\d{4}-\d\d-\d\dT[\d:.]{5,18}(Z|[+-]\d\d:\d\d)$/;

const textOf = (value: unknown): string | null =>
  typeof value === 'string' || typeof value === 'number' ? String(value).slice(0, MAX_TEXT) || null : null;

export function plainValue(value: unknown): AlarmValue {
  if (typeof value === 'string') return value.slice(0, MAX_TEXT);
  return typeof value === 'boolean' || (typeof value === 'number' && Number.isFinite(value)) ? value : null;
}

export function isState(payload: unknown): payload is Record<string, unknown> {
  return isRecord(payload) && (payload.quality === 'good' || payload.quality === 'offline');
}

/** Throws BAD_INPUT. */
export function readEvent(payload: unknown): PointEvent {
  const fields = isRecord(payload) ? payload : {};
  const point = textOf(fields.point);
  if (point === null) {
    throw new SubstationError(
      'BAD_INPUT',
      `${quote(payload)} is neither an event nor a state. Wire outputs 1 and 2 of a device node here, or set msg.command.`,
    );
  }
  const severity = readChoice(fields.severity, SEVERITIES);
  if (severity === undefined && fields.severity !== undefined) {
    throw new SubstationError(
      'BAD_INPUT',
      `The event's "severity" is ${quote(fields.severity)}. Set it to one of ${SEVERITIES.join(', ')}.`,
    );
  }
  const [value, label, active] = [plainValue(fields.value), textOf(fields.label), readBoolean(fields.active)];
  return { point, value, label, severity, active };
}

/** The `timestamp` of an event or a state, if it is a time. */
export function readTime(payload: unknown): string | undefined {
  const time = isRecord(payload) ? payload.timestamp : undefined;
  return typeof time === 'string' && ISO_TIME.test(time) && Date.parse(time) > 0 ? time : undefined;
}

/** @param point an event's, with which its topic ends */
export function readOrigin({ topic, device, site, deviceNode }: AlarmInput, point?: string): Origin {
  const tag = isRecord(device) ? device : {};
  const model = readChoice(tag.model, MODEL_IDS) ?? null;
  const unit = readInteger(tag.unit, 0, 255) ?? null;
  const whole = `/${typeof topic === 'string' ? topic : ''}`;
  const ending = point === undefined ? '' : `/${point.replaceAll('.', '/')}`;
  const own = textOf(whole.slice(1, whole.endsWith(ending) ? whole.length - ending.length : undefined));
  return {
    site: textOf(site),
    topic: own ?? (model === null ? '' : `${model}/${unit}`),
    sender: textOf(deviceNode),
    model,
    unit,
    name: textOf(tag.name),
    simulated: tag.simulated === true,
  };
}
