// What the models say of their points.
import { FAULT } from '../device/journal';
import { knownModels } from '../device/known-models';
import type { Model } from '../device/model';
import type { Point, PointField } from '../device/point';
import { pointsOf } from '../polling/points';
import { matches } from '../support/pattern';
import { QUALITY } from './observation';
import { isLimit, type Rule } from './rules';

/** The point of the alarm that says that a device's records may have been lost. */
export const GAP = 'gap';

/** For a state that has lost `msg.device` on its way. */
export function modelOfState(state: object): Model | undefined {
  return knownModels().find((model) => Object.keys(model.state).every((key) => key in state));
}

export const isPulse = (path: string): boolean =>
  knownModels().some((model) => pointOf(model, path)?.role === 'pulse');

/** Whether a rule can ever apply to a device. If not, it has a typing error or is for a flow's own events. */
export function fitsSomePoint({ point: pattern, when }: Rule): boolean {
  // The list knows no table's names beforehand.
  if (pattern.startsWith('values.')) return true;
  const isOwnPoint = [QUALITY, GAP, FAULT].some((point) => matches(pattern, point));
  if (!isLimit(when) && (isOwnPoint || pattern.startsWith(`${FAULT}.`))) return true;
  const fits = ({ shape, point }: PointField): boolean =>
    isLimit(when) ? shape.kind === 'number' || point.role === 'analog' : point.conditionOf !== undefined;
  return knownModels()
    .flatMap(pointsOf)
    .some(({ path, field }) => matches(pattern, path) && fits(field));
}

interface Index {
  readonly points: ReadonlyMap<string, Point>;
  /** Maps the path of a latch, of its trip and of its pickup to the path of the latch. */
  readonly latches: ReadonlyMap<string, string>;
}
const INDEXES = new WeakMap<Model, Index>();

function indexOf(model: Model): Index {
  const known = INDEXES.get(model);
  if (known) return known;
  const points = new Map(pointsOf(model).map(({ path, field }) => [path, field.point]));
  const latches = new Map<string, string>();
  for (const [path, { latch }] of points) {
    for (const flag of latch ? [path, latch.trip, latch.pickup] : []) if (flag) latches.set(flag, path);
  }
  INDEXES.set(model, { points, latches });
  return { points, latches };
}

export const pointOf = (model: Model | undefined, path: string): Point | undefined =>
  model && indexOf(model).points.get(path);

/** The path of the latch that a flag is, or belongs to. */
export const latchOf = (model: Model | undefined, path: string): string | undefined =>
  model && indexOf(model).latches.get(path);
