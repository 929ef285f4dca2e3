// What the values of a state are called, and in which units they are.
import type { Model } from '../device/model';
import { pointsOf, type PointLeaf } from '../polling/points';
import type { Language } from '../support/label';
import { valueAt } from '../support/tree';
import { isRecord } from '../support/typed-values';

export interface Caption {
  label: string;
  unit: string | null;
}

/** Where a point is in a state, and what it is. */
export interface LegendLine extends Caption {
  path: string;
  keys: readonly string[];
}

function lineOf({ path, keys, field: { point, shape } }: PointLeaf, language: Language): LegendLine {
  return { path, keys, label: point.label[language], unit: ('unit' in shape && shape.unit) || null };
}

export const legendOf = (model: Model, language: Language): LegendLine[] =>
  pointsOf(model).map((leaf) => lineOf(leaf, language));

/** For a state whose model is not known here. */
export function legendFrom(state: object, above: readonly string[] = []): LegendLine[] {
  return Object.entries(state).flatMap(([key, value]: [string, unknown]) => {
    const keys = [...above, key];
    if (above.length === 0 && (key === 'timestamp' || key === 'quality')) return [];
    if (isRecord(value) && keys.length < MAX_DEPTH) return legendFrom(value, keys);
    return [{ path: keys.join('.'), keys, label: key, unit: null }];
  });
}

/** Deeper than any state, and a guard against an object that contains itself. */
const MAX_DEPTH = 4;

const textOf = (value: unknown): string | undefined =>
  typeof value === 'string' ? value.trim() || undefined : undefined;

/**
 * What the sender says comes first, then what a recorder holds for its channel, then the model's own words.
 * @param told `msg.device.points`
 */
export function captionOf({ path, keys, label, unit }: LegendLine, state: object, told: unknown): Caption {
  const isChannel = keys.length === 3 && keys[0] === 'channels' && keys[2] === 'value';
  const channel = isChannel ? valueAt(state, keys.slice(0, 2)) : undefined;
  return {
    label: textOf(valueAt(told, [path, 'label'])) ?? textOf(valueAt(channel, ['name'])) ?? label,
    unit: textOf(valueAt(told, [path, 'unit'])) ?? textOf(valueAt(channel, ['unit'])) ?? unit,
  };
}
