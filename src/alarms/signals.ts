// What a model says of a point, for messages that do not say it themselves.
import type { Condition } from '../device/point';
import { labelOf, QUALITIES } from '../polling/event-detector';
import type { Language } from '../support/label';
import { keysOf } from '../support/topic';
import { valueAt } from '../support/tree';
import type { AlarmValue } from './alarm';
import { pointOf } from './catalog';
import { plainValue, type PointEvent } from './messages';
import { QUALITY, type Signal } from './observation';
import { historyOf, type Source } from './source';

/** Milliseconds. Allows for uneven network delay when measuring how long a condition has lasted. */
const TRAVEL_ALLOWANCE = 250;

/** The sender, the time and the language for labels. */
export interface Hearing {
  readonly source: Source;
  /** On the steady clock. */
  readonly now: number;
  readonly language: Language;
}

export function completeEvent(event: PointEvent, hearing: Hearing): Signal {
  if (event.severity && event.severity !== 'info') assumeGrave(hearing.source, event.point, event.value);
  const known = describe(hearing, event.point, event.value);
  const severity = event.severity ?? known?.severity ?? 'info';
  const guess = typeof event.value === 'boolean' ? event.value : severity !== 'info';
  const active = event.active ?? known?.active ?? guess;
  return { ...event, severity, active, label: event.label ?? known?.label ?? event.point };
}

/** An event or a stored alarm says that this value is an alarm, so the states that repeat it must not clear it. */
export function assumeGrave(source: Source, path: string, value: AlarmValue): void {
  const condition = pointOf(source.model, path)?.conditionOf?.(value);
  if (condition) historyOf(source, path).assumeGrave(value, condition);
}

/** The quality and these points of a state, each as the event that it would give. */
export function signalsOf(
  state: Record<string, unknown>,
  paths: readonly string[],
  hearing: Hearing,
): Signal[] {
  return [QUALITY, ...paths].flatMap((path) => {
    const value = valueAt(state, keysOf(path));
    return value === undefined
      ? []
      : (describe(hearing, path, value, nameOf(hearing.source, state, path)) ?? []);
  });
}

/** What the sender calls a point, or else the name of its channel, if the state has it. */
export function nameOf({ legend }: Source, state: object, path: string): string | undefined {
  const keys = keysOf(path);
  const channel = keys[0] === 'values' ? undefined : valueAt(state, [...keys.slice(0, -1), 'name']);
  const name = plainValue(valueAt(legend, [path, 'label']) ?? channel);
  return typeof name === 'string' ? name : undefined;
}

function describe(
  { source, now, language }: Hearing,
  path: string,
  given: unknown,
  name?: string,
): Signal | undefined {
  const value = plainValue(given);
  if (path === QUALITY && (value === 'good' || value === 'offline')) {
    return { ...QUALITIES[value], point: path, value, label: QUALITIES[value].label[language] };
  }
  const point = pointOf(source.model, path);
  const plain: Condition | undefined = point?.conditionOf?.(value);
  if (!point || (value !== null && !plain)) return undefined;
  const condition =
    plain && value !== null ? historyOf(source, path).judge(value, plain, now, TRAVEL_ALLOWANCE) : plain;
  const { active = false, severity = 'info' } = condition ?? {};
  return { point: path, value, active, severity, label: labelOf(point, condition, language, name) };
}
