// What the device descriptions say of a point, for messages that do not say it themselves.
import { MODEL_IDS, type ModelId } from '../devices/model';
import { MODELS } from '../devices/models';
import type { Condition, Point } from '../devices/point';
import { labelOf, QUALITIES } from '../polling/event-detector';
import { pointsOf } from '../polling/points';
import type { Language } from '../support/label';
import { valueAt } from '../support/tree';
import { plainValue, type PointEvent } from './messages';
import { QUALITY } from './observation';
import { isLimit, matches, type Rule } from './rules';

const POINTS = new Map(
  MODEL_IDS.map((id) => [id, new Map(pointsOf(MODELS[id]).map(({ path, field }) => [path, field.point]))]),
);

export function pointOf(model: ModelId | null, path: string): Point | undefined {
  return model === null ? undefined : POINTS.get(model)?.get(path);
}

/** Whether a rule can ever apply to one of our devices. If not, it is a slip of the pen, or for a flow's own events. */
export function fitsSomePoint({ point: pattern, when }: Rule): boolean {
  if (!isLimit(when) && matches(pattern, QUALITY)) return true;
  return MODEL_IDS.flatMap((id) => pointsOf(MODELS[id])).some(
    ({ path, field }) =>
      matches(pattern, path) &&
      (isLimit(when)
        ? field.shape.kind === 'number' || field.point.role === 'analog'
        : field.point.conditionOf),
  );
}

export function isPulse(path: string): boolean {
  return MODEL_IDS.some((model) => pointOf(model, path)?.role === 'pulse');
}

/** For a state that has lost `msg.device` on its way. */
export function modelOf(state: object): ModelId | null {
  return MODEL_IDS.find((id) => Object.keys(MODELS[id].state).every((key) => key in state)) ?? null;
}

/** An event with what it leaves out filled in. */
export type Signal = {
  readonly [K in keyof PointEvent]: K extends 'value' ? PointEvent[K] : NonNullable<PointEvent[K]>;
};

export function completeEvent(event: PointEvent, model: ModelId | null, language: Language): Signal {
  const known = describe(model, event.point, event.value, language);
  const severity = event.severity ?? known?.severity ?? 'info';
  const guess = typeof event.value === 'boolean' ? event.value : severity !== 'info';
  const active = event.active ?? known?.active ?? guess;
  return { ...event, severity, active, label: event.label ?? known?.label ?? event.point };
}

/** Each flag and status of a state as the event that it would give. Of an offline state, only the quality. */
export function signalsOf(
  state: Record<string, unknown>,
  model: ModelId | null,
  language: Language,
): Signal[] {
  const points = model === null || state.quality !== 'good' ? [] : pointsOf(MODELS[model]);
  const paths = points.filter(({ field }) => field.point.role === 'signal').map(({ path }) => path);
  return [QUALITY, ...paths].flatMap((path) => {
    const keys = path.split('.');
    const value = valueAt(state, keys);
    return value === undefined ? [] : (describe(model, path, value, language, nameBeside(state, keys)) ?? []);
  });
}

/** The name of the channel that a value belongs to, if the state has it. */
export function nameBeside(state: object, keys: readonly string[]): string | undefined {
  const name = plainValue(valueAt(state, [...keys.slice(0, -1), 'name']));
  return typeof name === 'string' ? name : undefined;
}

function describe(
  model: ModelId | null,
  path: string,
  given: unknown,
  language: Language,
  name?: string,
): Signal | undefined {
  const value = plainValue(given);
  if (path === QUALITY && (value === 'good' || value === 'offline')) {
    return { ...QUALITIES[value], point: path, value, label: QUALITIES[value].label[language] };
  }
  const point = pointOf(model, path);
  const condition: Condition | undefined = point?.conditionOf?.(value);
  if (!point || (value !== null && !condition)) return undefined;
  const { active = false, severity = 'info' } = condition ?? {};
  return { point: path, value, active, severity, label: labelOf(point, condition, language, name) };
}
