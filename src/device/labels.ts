// The names that a model does not know: the user's, and those that a device holds.
import { isField, leavesOf } from '../registers/description';
import type { RegisterImage } from '../registers/image';
import { label, type Language } from '../support/label';
import { mapValues } from '../support/tree';
import type { Labels } from './config';
import { findModel } from './known-models';
import type { Model } from './model';
import type { PointField, Severity, StateDescription } from './point';

/** The channel whose value or status is at this path. The two go by one name. */
export function channelOf(model: Model | undefined, path: string): string | undefined {
  return model?.channels?.find((channel) => path === `${channel}.value` || path === `${channel}.status`);
}

/** The same model, whose points have these labels wherever they are shown. */
export function withLabels<D extends StateDescription>(model: Model<D>, labels: Labels): Model<D> {
  const nameAt = (path: string): string | undefined => {
    const channel = channelOf(model, path);
    // A table's row goes by its bare name too.
    const paths = [path, channel ? `${channel}.value` : path.replace(/^values\./, '')];
    return paths.map((one) => (Object.hasOwn(labels, one) ? labels[one] : undefined)).find(Boolean);
  };
  const relabel = (node: PointField | StateDescription, path: string): PointField | StateDescription => {
    if (!isField<PointField>(node))
      return mapValues(node, (inner, key) => relabel(inner, path ? `${path}.${key}` : key));
    const { point } = node;
    const name = nameAt(path);
    const subject = nameAt(point.latch?.trip ?? path) ?? name;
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

/** What a receiver cannot learn of the points from the model's id and a state. Undefined if there is nothing. */
export function legendOf(model: Model, image: RegisterImage, language: Language): Legend | undefined {
  const isKnown = findModel(model.id) !== undefined;
  const entries = leavesOf<PointField>(model.state).flatMap(({ path, field: { point, shape } }) => {
    const name = isKnown && channelOf(model, path) ? '' : point.nameInDevice?.decode(image)?.trim();
    if (isKnown && !point.isUsers && !name) return [];
    const unit = 'unit' in shape && shape.unit;
    const severity = !isKnown && point.severity;
    const line = {
      label: name || point.label[language],
      ...(unit && { unit }),
      ...(severity && { severity }),
    };
    return [[path, line] as const];
  });
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}
