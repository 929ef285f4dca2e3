import type { Model } from '../device/model';
import type { Point, PointField } from '../device/point';
import { leavesOf, type Leaf } from '../registers/description';

export type PointLeaf = Leaf<PointField>;

const INDEXES = new WeakMap<Model, { leaves: readonly PointLeaf[]; byPath: Map<string, PointField> }>();

function indexOf(model: Model): NonNullable<ReturnType<typeof INDEXES.get>> {
  let index = INDEXES.get(model);
  if (!index) {
    const leaves = leavesOf<PointField>(model.state);
    INDEXES.set(model, (index = { leaves, byPath: new Map(leaves.map(({ path, field }) => [path, field])) }));
  }
  return index;
}

/** Every value of a model's state, with its path, label and role. */
export const pointsOf = (model: Model): readonly PointLeaf[] => indexOf(model).leaves;

export const fieldAt = (model: Model | undefined, path: string): PointField | undefined =>
  model && indexOf(model).byPath.get(path);

export const pointOf = (model: Model | undefined, path: string): Point | undefined =>
  fieldAt(model, path)?.point;

/** The values of a state that this model has decoded, in the order of `pointsOf`. */
export function valuesOf(model: Model, state: object): unknown[] {
  return pointsOf(model).map(({ keys }) => {
    let value: unknown = state;
    for (const key of keys) value = (value as Record<string, unknown>)[key];
    return value;
  });
}
