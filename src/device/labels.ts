// The user's names for points.
import { isField, leavesOf } from '../registers/description';
import { label, type Language } from '../support/label';
import { mapValues } from '../support/tree';
import type { Labels } from './config';
import { findModel } from './known-models';
import type { Model } from './model';
import type { PointField, Severity, StateDescription } from './point';

/** A channel's status goes by the name of its value, and a table's row by its bare name too. */
function nameIn(labels: Labels, path: string): string | undefined {
  const paths = [path, path.replace(/^(channels\..+)\.status$/, '$1.value'), path.replace(/^values\./, '')];
  return paths.map((one) => (Object.hasOwn(labels, one) ? labels[one] : undefined)).find(Boolean);
}

/** The same model, whose points have these labels wherever they are shown. */
export function withLabels<D extends StateDescription>(model: Model<D>, labels: Labels): Model<D> {
  const relabel = (node: PointField | StateDescription, path: string): PointField | StateDescription => {
    if (!isField<PointField>(node))
      return mapValues(node, (inner, key) => relabel(inner, path ? `${path}.${key}` : key));
    const { point } = node;
    const name = nameIn(labels, path);
    const subject = nameIn(labels, point.latch?.trip ?? path) ?? name;
    const latch = point.latch && subject ? { ...point.latch, subject: label(subject) } : point.latch;
    return {
      ...node,
      point: { ...point, latch, ...(name && { label: label(name), nameInDevice: undefined, isUsers: true }) },
    };
  };
  return Object.keys(labels).length === 0 ? model : { ...model, state: relabel(model.state, '') as D };
}

/** The labels that name no point. */
export function strayLabels({ state }: Model, labels: Labels): string[] {
  if (Object.keys(labels).length === 0) return [];
  const paths = new Set(leavesOf(state).map(({ path }) => path));
  return Object.keys(labels).filter((path) => !paths.has(path) && !paths.has(`values.${path}`));
}

/** By path. */
export type Legend = Record<string, { label: string; unit?: string; severity?: Severity }>;

/** What a receiver cannot know of the points from the model's id alone. Undefined if there is nothing. */
export function legendOf(model: Model, language: Language): Legend | undefined {
  const isKnown = findModel(model.id) !== undefined;
  if (findModel(model.id) === model) return undefined;
  const entries = leavesOf<PointField>(model.state)
    .filter(({ field }) => !isKnown || field.point.isUsers)
    .map(({ path, field: { point, shape } }) => {
      const unit = 'unit' in shape && shape.unit;
      const severity = !isKnown && point.severity;
      return [
        path,
        { label: point.label[language], ...(unit && { unit }), ...(severity && { severity }) },
      ] as const;
    });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
