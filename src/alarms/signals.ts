// What a model says of a point, for messages that do not say it themselves.
import { SEVERITIES, type Severity } from '../device/point';
import { QUALITY, type EventMessage } from '../live/message';
import { nameOf, plainValue, type PointValue } from '../live/point';
import { labelOf, QUALITIES } from '../polling/event-detector';
import { pointOf, pointsOf } from '../polling/points';
import type { Language } from '../support/label';
import { valueAt } from '../support/tree';
import { isRecord, readChoice, readText } from '../support/typed-values';
import { historyOf, type Source } from './source';

/** Milliseconds. Allows for uneven network delay when measuring how long a condition has lasted. */
export const TRAVEL_ALLOWANCE = 250;

/** An event with what it leaves out filled in. */
export interface Signal extends Pick<EventMessage, 'point' | 'value'> {
  readonly previous?: PointValue;
  readonly label: string;
  readonly severity: Severity;
  readonly active: boolean;
}

/** @param now on the steady clock, here and below */
export function completeEvent(source: Source, event: EventMessage, now: number, language: Language): Signal {
  const { point, value, previous } = event;
  if (event.severity && event.severity !== 'info') assumeGrave(source, point, value);
  const known = describe(source, point, value, now, language);
  const severity = event.severity ?? known?.severity ?? 'info';
  const guess = typeof value === 'boolean' ? value : severity !== 'info';
  const active = event.active ?? known?.active ?? guess;
  return { point, value, previous, severity, active, label: event.label ?? known?.label ?? point };
}

/** An event or a stored alarm says that this value is an alarm, so the states that repeat it must not clear it. */
export function assumeGrave(source: Source, path: string, value: PointValue): void {
  const condition = pointOf(source.model, path)?.conditionOf?.(value);
  if (condition) historyOf(source, path).assumeGrave(value, condition);
}

/** A state's quality, and its signals but for the quiet ones, each as the event that it would give. */
export function signalsOf(
  source: Source,
  state: Record<string, unknown>,
  now: number,
  language: Language,
): Signal[] {
  const { model, quiet } = source;
  const isGood = state.quality === 'good';
  const signals = [describe(source, QUALITY, isGood ? 'good' : 'offline', now, language)];
  if (!isGood || source.judgedBy !== model) quiet.clear();
  source.judgedBy = model;
  for (const { path, keys, field } of isGood && model ? pointsOf(model) : []) {
    const value = field.point.role === 'signal' ? valueAt(state, keys) : undefined;
    if (value === undefined || value === quiet.get(path)) continue;
    quiet.delete(path);
    signals.push(describe(source, path, plainValue(value), now, language));
  }
  return signals.filter((signal) => signal !== undefined);
}

/** A station's state lists its active alarms. Its quality is no alarm: those of its devices say more. */
export function signalsOfStation(
  state: Record<string, unknown>,
  listed: () => readonly Signal[],
): Signal[] | undefined {
  if (!isRecord(state.bays) || !Array.isArray(state.alarms)) return undefined;
  const active = state.alarms.filter(isRecord).flatMap((alarm): Signal[] => {
    const [point, severity = 'alarm'] = [readText(alarm.point), readChoice(alarm.severity, SEVERITIES)];
    if (point === null) return [];
    return [
      {
        point,
        severity,
        value: plainValue(alarm.value),
        label: readText(alarm.label) ?? point,
        active: true,
      },
    ];
  });
  const points = new Set(active.map(({ point }) => point));
  // A flow may send events of its own under the station's topic.
  const ended = listed().filter(({ point }) => /^(bays|sections)\./.test(point) && !points.has(point));
  return [...active, ...ended.map((signal) => ({ ...signal, active: false }))];
}

function describe(
  source: Source,
  path: string,
  value: PointValue,
  now: number,
  language: Language,
): Signal | undefined {
  if (path === QUALITY && (value === 'good' || value === 'offline')) {
    return { ...QUALITIES[value], point: path, value, label: QUALITIES[value].label[language] };
  }
  const point = pointOf(source.model, path);
  const plain = point?.conditionOf?.(value);
  if (!point || (value !== null && !plain)) return undefined;
  const condition =
    plain && value !== null ? historyOf(source, path).judge(value, plain, now, TRAVEL_ALLOWANCE) : plain;
  const { active = false, severity = 'info' } = condition ?? {};
  return {
    point: path,
    value,
    active,
    severity,
    label: labelOf(point, condition, language, nameOf(source, path)),
  };
}
