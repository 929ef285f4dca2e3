import type { Effect } from '../../device/effect';
import type { Model } from '../../device/model';
import type { RegisterImage } from '../../registers/image';
import { SubstationError } from '../../support/errors';
import { en, label } from '../../support/label';
import { addressesOf } from '../register-writes';
import { catalogOf, concerns, dependsOn, quotePaths, type SettingLeaf } from './catalog';
import type { Comparison } from './compare';
import { applyStep, inSafeOrder, isShapedBy, type NoSafeOrder, type Step } from './safe-order';

/**
 * Each phase is read back before the next begins. So a function is switched on only after its values are
 * written, and is switched off before they change. `effects` has all settings that affect a trip or an alarm,
 * with one write per phase.
 */
const PHASES = [
  'scales',
  'values',
  'switchOn',
  'effects',
  'switchOff',
  'valuesOfSwitchedOff',
  'writeOnly',
  'locks',
  'link',
] as const;
export type PhaseName = (typeof PHASES)[number];

export interface Phase {
  readonly name: PhaseName;
  readonly steps: readonly Step[];
}

const OFF: readonly unknown[] = [false, 0, 'off'];

/** The way from `held` to the comparison's target. Throws NOT_ALLOWED if none is safe. */
export function inPhases(model: Model, comparison: Comparison, held: RegisterImage): Phase[] {
  const changed = [...comparison.changes.keys()];
  const effects = (model.settings.effects ?? []).filter((effect) => isShapedBy(effect, changed));
  const phaseOf = phaseFinder(comparison);
  const placed = stepsOf(model, comparison, effects).map((step) => ({ step, name: phaseOf(step) }));
  const plain = (name: PhaseName): Step[] =>
    placed.filter((one) => one.name === name).map(({ step }) => step);

  // A device may refuse a value that does not fit its present scale, so scales come first in any case.
  const scales = plain('scales');
  const start = held.copy();
  for (const step of scales) applyStep(step, start);
  const shaping = PHASES.flatMap(plain).filter(
    (step) => !scales.includes(step) && effects.some((effect) => isShapedBy(effect, step.leaves)),
  );
  const order = inSafeOrder(shaping, effects, start);
  if (!Array.isArray(order)) throw noSafeOrderError(model, order);

  return PHASES.flatMap((name): Phase[] =>
    name === 'effects'
      ? order.map((step) => ({ name, steps: [step] }))
      : [{ name, steps: plain(name).filter((step) => !shaping.includes(step)) }],
  ).filter((phase) => phase.steps.length > 0);
}

function stepsOf({ settings }: Model, { changes, target }: Comparison, effects: readonly Effect[]): Step[] {
  // Settings that overlap are one step, so that no register is written twice.
  const firstOf = new Map<number, number>();
  const runs = [...changes.keys()].map(({ field }) => addressesOf([field]));
  for (const [first = 0, ...others] of runs.sort(([a = 0], [b = 0]) => a - b))
    for (const address of others) firstOf.set(address, firstOf.get(first) ?? first);
  const keyOf = (leaf: SettingLeaf): unknown => {
    const [own = 0] = addressesOf([leaf.field]);
    const register = firstOf.get(own) ?? own;
    if (settings.writeStyle !== 'multiple') return register;
    // One request changes an effect with no state in between. Link settings stay apart, as they cut us off.
    if (leaf.field.role === 'link') return 'link';
    return effects.find((effect) => isShapedBy(effect, [leaf])) ?? register;
  };
  const groups = new Map<unknown, SettingLeaf[]>();
  for (const leaf of changes.keys()) {
    const key = keyOf(leaf);
    groups.set(key, [...(groups.get(key) ?? []), leaf]);
  }
  return [...groups.values()].map((leaves) => ({ leaves, values: target }));
}

function phaseFinder({ changes, leaves: concerned }: Comparison): (step: Step) => PhaseName {
  const isGoingOff = (leaf: SettingLeaf): boolean =>
    leaf.field.role === 'switch' && OFF.includes(changes.get(leaf)?.to);
  const groupsGoingOff = [...changes.keys()]
    .filter(isGoingOff)
    .map(({ keys }) => `${keys.slice(0, -1).join('.')}.`);
  const dependents = concerned.filter(({ field }) => field.uses.length > 0);

  return ({ leaves }) => {
    const hasRole = (role: string): boolean => leaves.some(({ field }) => field.role === role);
    if (hasRole('link')) return 'link';
    if (hasRole('lock')) return 'locks';
    // Such as "start" or "apply", which acts on the values that came with it.
    if (hasRole('writeOnly')) return 'writeOnly';
    if (hasRole('switch')) return leaves.some(isGoingOff) ? 'switchOff' : 'switchOn';
    if (leaves.some(({ path }) => groupsGoingOff.some((group) => path.startsWith(group))))
      return 'valuesOfSwitchedOff';
    const isScale = leaves.some((scale) => dependents.some(({ field }) => dependsOn(field, scale.field)));
    return isScale ? 'scales' : 'values';
  };
}

function noSafeOrderError(model: Model, { waiting, effects }: NoSafeOrder): SubstationError {
  const switches = catalogOf(model).leaves.filter(({ field }) => field.role === 'switch');
  const toSwitchOff = effects.flatMap(
    ({ conditions }) =>
      conditions.flatMap(({ field }) => switches.filter((leaf) => concerns(field, [leaf])))[0] ?? [],
  );
  const firstStep = Object.fromEntries(
    toSwitchOff.map(({ path, field: { shape } }) => [
      path,
      shape.kind === 'choice' ? shape.choices.find((choice) => OFF.includes(choice)) : false,
    ]),
  );
  const remedy =
    toSwitchOff.length === 0
      ? label(
          'Do it in two steps: first send only the changes that remove something, and then send the rest.',
          'Сделайте это в два шага: сначала уберите лишнее, затем отправьте остальное.',
        )
      : en`Do it in two steps. First send ${JSON.stringify(firstStep)}, which takes that out of service. Then send these settings again, and switch it back on in the same message.`
          .ru`Сделайте это в два шага. Сначала отправьте ${JSON.stringify(firstStep)}, чтобы вывести это из работы. Затем отправьте эти уставки снова и тем же сообщением введите его в работу.`;
  return new SubstationError(
    'NOT_ALLOWED',
    en`There is no safe order in which to write ${quotePaths(waiting)}: between two writes the device could act where neither the old nor the new settings would. Nothing was written. ${remedy}`
      .ru`Для ${quotePaths(waiting)} нет безопасного порядка записи: между двумя записями устройство могло бы сработать там, где не сработали бы ни старые, ни новые уставки. Ничего не записано. ${remedy}`,
    {
      cause: { paths: waiting.map(({ path }) => path), firstStep },
      brief: label('no safe order', 'нет безопасного порядка записи'),
    },
  );
}
