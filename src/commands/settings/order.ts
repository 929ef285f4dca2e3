import { addressesOf } from '../register-writes';
import { dependsOn, type SettingLeaf } from './catalog';
import type { Comparison } from './compare';

/**
 * Each phase is read back before the next begins. So a protection is switched on only when its values
 * stand, and is off before they move; and the new ones are on before the old ones go off.
 */
const PHASES = ['scales', 'values', 'switchOn', 'switchOff', 'valuesOfSwitchedOff', 'locks', 'link'] as const;
export type PhaseName = (typeof PHASES)[number];

/** Settings that are written together, because they share a register or a request. */
export type Step = readonly SettingLeaf[];

export interface Phase {
  readonly name: PhaseName;
  readonly steps: readonly Step[];
}

const OFF: readonly unknown[] = [false, 0, 'off'];

/** @param linkAtOnce whether the device is cut off by the first write of its link, and so needs it in one */
export function inPhases({ changes, leaves: concerned }: Comparison, linkAtOnce: boolean): Phase[] {
  const leaves = [...changes.keys()];
  const isGoingOff = (leaf: SettingLeaf): boolean =>
    leaf.field.role === 'switch' && OFF.includes(changes.get(leaf)?.to);
  const groupsGoingOff = leaves.filter(isGoingOff).map(({ keys }) => `${keys.slice(0, -1).join('.')}.`);

  const phaseOf = (step: Step): PhaseName => {
    const hasRole = (role: string): boolean => step.some(({ field }) => field.role === role);
    if (hasRole('link')) return 'link';
    if (hasRole('lock')) return 'locks';
    if (hasRole('switch')) return step.some(isGoingOff) ? 'switchOff' : 'switchOn';
    if (step.some(({ path }) => groupsGoingOff.some((group) => path.startsWith(group))))
      return 'valuesOfSwitchedOff';
    const isScale = step.some((scale) => concerned.some(({ field }) => dependsOn(field, scale.field)));
    return isScale ? 'scales' : 'values';
  };

  const steps = new Map<number | 'link' | undefined, SettingLeaf[]>();
  for (const leaf of leaves) {
    const key = linkAtOnce && leaf.field.role === 'link' ? 'link' : addressesOf([leaf.field])[0];
    steps.set(key, [...(steps.get(key) ?? []), leaf]);
  }
  const placed = [...steps.values()].map((step) => ({ step, name: phaseOf(step) }));
  return PHASES.map((name) => ({
    name,
    steps: placed.filter((one) => one.name === name).map(({ step }) => step),
  })).filter((phase) => phase.steps.length > 0);
}
