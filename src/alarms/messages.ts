// Reads what flows send: our own events and states, also via MQTT, and those written by hand.
import type { ModelId } from '../device/model-id';
import { SEVERITIES, type Severity } from '../device/point';
import { SubstationError } from '../support/errors';
import { quote } from '../support/format';
import { en } from '../support/label';
import { levelsOf } from '../support/topic';
import { isRecord, readBoolean, readChoice, readInteger } from '../support/typed-values';
import type { AlarmValue } from './alarm';
import type { Origin } from './source';

/** The parts of a Node-RED message that count. */
export interface AlarmInput {
  /** An event, a state, or what a journal node sends. */
  readonly payload?: unknown;
  readonly topic?: unknown;
  readonly device?: unknown;
  readonly site?: unknown;
  readonly deviceNode?: unknown;
  readonly journal?: unknown;
}

export interface PointEvent {
  readonly point: string;
  readonly value: AlarmValue;
  readonly previous: AlarmValue;
  readonly label: string | null;
  readonly severity: Severity | undefined;
  readonly active: boolean | undefined;
}

const MAX_TEXT = 300;
const ISO_TIME = /^\d{4}-\d\d-\d\dT[\d:.]{5,18}(Z|[+-]\d\d:\d\d)$/;

export const textOf = (value: unknown): string | null =>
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
      en`${quote(payload)} is neither an event nor a state. Wire outputs 1 and 2 of a device node or a journal node here, or set msg.command.`
        .ru`${quote(payload)} — не событие и не состояние. Подключите сюда выходы 1 и 2 узла устройства или узла журнала либо задайте msg.command.`,
    );
  }
  const severity = readChoice(fields.severity, SEVERITIES);
  if (severity === undefined && fields.severity !== undefined) {
    throw new SubstationError(
      'BAD_INPUT',
      en`The event's "severity" is ${quote(fields.severity)}. Set it to one of ${SEVERITIES.join(', ')}.`
        .ru`У события "severity" равно ${quote(fields.severity)}. Нужно одно из значений ${SEVERITIES.join(', ')}.`,
    );
  }
  const [value, label, active] = [plainValue(fields.value), textOf(fields.label), readBoolean(fields.active)];
  return { point, value, previous: plainValue(fields.previous), label, severity, active };
}

export function readTime(time: unknown): string | undefined {
  return typeof time === 'string' && ISO_TIME.test(time) && !Number.isNaN(Date.parse(time))
    ? time
    : undefined;
}

/** @param point an event's, with which its topic ends */
export function readOrigin({ topic, device, site, deviceNode }: AlarmInput, point?: string): Origin {
  const tag = isRecord(device) ? device : {};
  const model = typeof tag.model === 'string' ? (textOf(tag.model) as ModelId | null) : null;
  const unit = readInteger(tag.unit, 0, 255) ?? null;
  const whole = `/${typeof topic === 'string' ? topic : ''}`;
  const ending = point === undefined ? '' : `/${levelsOf(point)}`;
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
