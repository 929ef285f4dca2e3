// What a point is called, and what it holds.
import { channelOf } from '../device/labels';
import type { Model } from '../device/model';
import type { Condition, PointField } from '../device/point';
import { pointsOf } from '../polling/points';
import type { Language } from '../support/label';
import { keysOf } from '../support/topic';
import { valueAt } from '../support/tree';
import { isRecord } from '../support/typed-values';

export type PointValue = string | number | boolean | null;

/** Where a point is in a state. Its field is missing where the model is not known here. */
export interface PointPlace {
  readonly path: string;
  readonly keys: readonly string[];
  readonly field?: PointField;
}

/** What is known of a device's values. */
export interface Values {
  readonly model: Model | undefined;
  readonly state?: Readonly<Record<string, unknown>>;
  /** The last good one. An offline state lacks the names and units of channels. */
  readonly goodState?: Readonly<Record<string, unknown>>;
  /** `msg.device.points`. */
  readonly legend?: unknown;
}

export interface LivePoint {
  readonly path: string;
  readonly type: 'number' | 'flag' | 'text' | null;
  readonly label: string;
  readonly unit: string | null;
  readonly value: PointValue;
}

/** Deeper than any state, and a guard against an object that contains itself. */
const MAX_DEPTH = 4;
const MAX_TEXT = 500;

/** A mask reads as the names of its bits. */
export function plainValue(value: unknown): PointValue {
  if (typeof value === 'number') return Number.isFinite(value) ? value : null;
  if (Array.isArray(value))
    return value.every((name) => typeof name === 'string') ? plainValue(value.join(', ')) : null;
  return typeof value === 'string' ? value.slice(0, MAX_TEXT) : typeof value === 'boolean' ? value : null;
}

/** The model's points, or else whatever the state holds. */
export const placesOf = ({ model, state = {} }: Values): readonly PointPlace[] =>
  model ? pointsOf(model) : placesIn(state, []);

function placesIn(group: object, above: readonly string[]): PointPlace[] {
  return Object.entries(group).flatMap(([key, value]: [string, unknown]) => {
    const keys = [...above, key];
    if (above.length === 0 && (key === 'timestamp' || key === 'quality')) return [];
    // A station's active alarms, which are no values.
    if (above.length === 0 && key === 'alarms' && 'bays' in group) return [];
    // A bay's tag is one point, whether it has one or not.
    if (above.length === 2 && above[0] === 'bays' && key === 'tag')
      return { path: keys.join('.'), keys: [...keys, 'text'] };
    return isRecord(value) && keys.length < MAX_DEPTH
      ? placesIn(value, keys)
      : { path: keys.join('.'), keys };
  });
}

export function readPoint(values: Values, { path, keys, field }: PointPlace, language: Language): LivePoint {
  const value = plainValue(valueAt(values.state, keys));
  const ownUnit = field && 'unit' in field.shape ? field.shape.unit : undefined;
  return {
    path,
    type: typeOf(field, value),
    label: nameOf(values, path) ?? field?.point.label[language] ?? keys.at(-1) ?? path,
    unit: captionOf(values, path, 'unit') ?? (ownUnit || null),
    value,
  };
}

/** The user's name for a point, or else the device's. */
export const nameOf = (values: Values, path: string): string | undefined => captionOf(values, path, 'label');

/** What its value means, for a flag or a status. */
export const conditionOf = ({ field }: PointPlace, value: PointValue): Condition | undefined =>
  value === null ? undefined : field?.point.conditionOf?.(value);

/** Where codes have names the type is text, though a code that the manual does not list comes as a number. */
export function typeOf(field: PointField | undefined, value: PointValue): LivePoint['type'] {
  const shape = field?.shape ?? { kind: 'computed' };
  if (shape.kind === 'number' || shape.kind === 'flag') return shape.kind;
  if (shape.kind === 'choice') return typeof shape.choices[0] === 'string' ? 'text' : 'number';
  if (shape.kind !== 'computed' || typeof value === 'string') return 'text';
  return value === null ? null : typeof value === 'number' ? 'number' : 'flag';
}

/** What a point holds, before any value is known. A computed value has no type until it is read, and counts as a number. */
export const contentOf = (field: PointField | undefined): NonNullable<LivePoint['type']> | 'pulse' =>
  field?.point.role === 'pulse' ? 'pulse' : (typeOf(field, null) ?? 'number');

export const hasPulses = (model: Model | undefined): boolean =>
  !!model && pointsOf(model).some(({ field }) => field.point.role === 'pulse');

function captionOf(
  { model, goodState, legend }: Values,
  path: string,
  part: 'label' | 'unit',
): string | undefined {
  const told = trimmed(valueAt(legend, [path, part]));
  const channel = told === undefined ? channelOf(model, path) : undefined;
  if (channel === undefined || (part === 'unit' && !path.endsWith('.value'))) return told;
  return trimmed(valueAt(goodState, [...keysOf(channel), part === 'label' ? 'name' : 'unit']));
}

const trimmed = (text: unknown): string | undefined =>
  typeof text === 'string' ? text.trim().slice(0, MAX_TEXT) || undefined : undefined;
