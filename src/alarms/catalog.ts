// What the models say of their points.
import { FAULT, GAP } from '../device/journal';
import { knownModels } from '../device/known-models';
import type { Model } from '../device/model';
import type { PointField } from '../device/point';
import { isAboutSettings } from '../device/setting';
import { QUALITY } from '../live/message';
import { nameOf } from '../live/point';
import { labelOf, QUALITIES } from '../polling/event-detector';
import { pointOf, pointsOf } from '../polling/points';
import { LANGUAGES, type Language } from '../support/label';
import { matches } from '../support/pattern';
import type { Facts } from './entry';
import { isLimit, type Rule } from './rules';
import type { Source } from './source';

const LATCHES = new WeakMap<Model, ReadonlyMap<string | undefined, string>>();

export const isPulse = (path: string): boolean =>
  knownModels().some((model) => pointOf(model, path)?.role === 'pulse');

/** Whether a rule can ever apply to a device. If not, it has a typing error or is for a flow's own events. */
export function fitsSomePoint({ point: pattern, when }: Rule): boolean {
  // The list knows no table's names beforehand.
  if (pattern.startsWith('values.')) return true;
  const isOwnPoint = [QUALITY, GAP, FAULT].some((point) => matches(pattern, point));
  if (!isLimit(when) && (isOwnPoint || isAboutSettings(pattern) || pattern.startsWith(`${FAULT}.`)))
    return true;
  const fits = ({ shape, point }: PointField): boolean =>
    isLimit(when) ? shape.kind === 'number' || point.role === 'analog' : point.conditionOf !== undefined;
  return knownModels()
    .flatMap(pointsOf)
    .some(({ path, field }) => matches(pattern, path) && fits(field));
}

/** The path of the latch that a flag is, or belongs to. */
export function latchOf(model: Model | undefined, path: string): string | undefined {
  if (!model) return undefined;
  let latches = LATCHES.get(model);
  if (!latches) {
    const pairs = pointsOf(model).flatMap(({ path: own, field: { point } }) =>
      (point.latch ? [own, point.latch.trip, point.latch.pickup] : []).map((flag) => [flag, own] as const),
    );
    LATCHES.set(model, (latches = new Map(pairs)));
  }
  return latches.get(path);
}

/** A row's label in that language, unless a user has worded it. A latch is named for its trip. */
export function causeOf(source: Source, { point: path, value, label }: Facts, language: Language): string {
  const point = pointOf(source.model, path);
  const known = source.model?.journals?.faults?.events?.known;
  const own = path === QUALITY ? QUALITIES.offline : known?.find((one) => path === `${FAULT}.${one.value}`);
  const textIn = (wanted: Language): string | undefined =>
    point ? labelOf(point, point.conditionOf?.(value), wanted, nameOf(source, path)) : own?.label[wanted];
  if (!LANGUAGES.some((other) => textIn(other) === label)) return label;
  return point?.latch?.subject?.[language] ?? textIn(language) ?? label;
}
