import type { Model } from '../../device/model';
import { termFor, type Setting } from '../../device/setting';
import { isField, leavesOf, type Description, type Leaf } from '../../registers/description';
import { slotsNeededBy, type Field } from '../../registers/field';
import type { Slot, Span } from '../../registers/place';
import { overlaps, planReads, type ReadPlan } from '../../registers/read-plan';
import type { Language } from '../../support/label';
import { valueAt } from '../../support/tree';

export type SettingLeaf = Leaf<Setting>;

export const isWriteOnly = ({ field }: SettingLeaf): boolean => field.role === 'writeOnly';

/** A model's settings, arranged for looking up. */
class Catalog {
  readonly leaves: readonly SettingLeaf[];
  readonly byPath: ReadonlyMap<string, SettingLeaf>;
  readonly groups: ReadonlySet<string>;
  readonly plan: ReadPlan;
  /** The registers that a read of settings must not touch. */
  readonly avoid: readonly Span[];

  constructor({ settings, commands }: Model) {
    this.leaves = leavesOf<Setting>(settings.fields);
    this.byPath = new Map(this.leaves.map((leaf) => [leaf.path, leaf]));
    this.groups = new Set(
      this.leaves.flatMap(({ keys }) => keys.slice(1).map((_, index) => keys.slice(0, index + 1).join('.'))),
    );
    this.avoid = commands.guards.filter(({ kind }) => kind === 'secret' || kind === 'action');
    this.plan = planReads(
      this.leaves.map(({ field }) => field),
      { avoid: this.avoid },
    );
  }

  /** The part of `plan` that brings these fields. Its reads are the same ones, so refusals are remembered. */
  planFor(fields: readonly Field[]): ReadPlan {
    const slots = slotsNeededBy(fields);
    return this.plan.filter((read) => slots.some((slot) => overlaps(slot, read)));
  }
}

const CATALOGS = new WeakMap<Model['settings'], Catalog>();

export function catalogOf(model: Model): Catalog {
  const catalog = CATALOGS.get(model.settings) ?? new Catalog(model);
  CATALOGS.set(model.settings, catalog);
  return catalog;
}

/** Whether the first takes its scale or its meaning from the second. */
export function dependsOn(dependent: Field, scale: Field): boolean {
  return slotsNeededBy(dependent.uses).some((slot) => scale.slots.includes(slot));
}

const SLOTS = new WeakMap<Field, Set<Slot>>();

/** Whether the field is one of these settings, or follows from one. */
export function concerns(field: Field, leaves: readonly SettingLeaf[]): boolean {
  const slots = SLOTS.get(field) ?? new Set(slotsNeededBy([field]));
  SLOTS.set(field, slots);
  return leaves.some((leaf) => leaf.field.slots.some((slot) => slots.has(slot)));
}

/** By path, as a payload may name them. */
export const valuesOf = (leaves: readonly SettingLeaf[], settings: object): Map<string, unknown> =>
  new Map(leaves.map(({ path, keys }) => [path, valueAt(settings, keys)]));

export const quotePaths = (leaves: readonly SettingLeaf[]): string =>
  leaves.map(({ path }) => `"${path}"`).join(', ');

export interface SettingInfo {
  path: string;
  label: string;
  unit?: string;
}

/** Every group and every setting of a model, each group before its members. */
export function describeSettings({ settings }: Model, language: Language): SettingInfo[] {
  const describe = (group: Description<Setting>, above: string): SettingInfo[] =>
    Object.entries(group).flatMap(([key, node]) => {
      const info = { path: above + key, label: termFor(settings.terms, key, language) };
      if (!isField(node)) return [info, ...describe(node, `${info.path}.`)];
      const unit = 'unit' in node.shape ? node.shape.unit : undefined;
      return unit === undefined ? info : { ...info, unit };
    });
  return describe(settings.fields, '');
}
