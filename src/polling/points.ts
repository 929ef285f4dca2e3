import type { Model } from '../device/model';
import type { PointField } from '../device/point';
import { leavesOf, type Leaf } from '../registers/description';

export type PointLeaf = Leaf<PointField>;

const POINTS = new WeakMap<Model, readonly PointLeaf[]>();

/** Every value of a model's state, with its path, label and role. */
export function pointsOf(model: Model): readonly PointLeaf[] {
  const points = POINTS.get(model) ?? leavesOf<PointField>(model.state);
  POINTS.set(model, points);
  return points;
}

/** The values of a decoded state in the order of `pointsOf`. No value of a state is itself an object. */
export function valuesOf(state: object): unknown[] {
  const values: unknown[] = [];
  collect(state as Record<string, unknown>, values);
  // The timestamp and the quality come first.
  values.splice(0, 2);
  return values;
}

function collect(group: Record<string, unknown>, values: unknown[]): void {
  for (const key in group) {
    const value = group[key];
    if (typeof value === 'object' && value !== null) collect(value as Record<string, unknown>, values);
    else values.push(value);
  }
}
