import type { Effect } from '../../device/effect';
import type { RegisterImage } from '../../registers/image';
import { addressesDiffering, addressesOf } from '../register-writes';
import { concerns, type SettingLeaf } from './catalog';

/** Settings that are written together, because they share a register or a request. */
export interface Step {
  readonly leaves: readonly SettingLeaf[];
  /** Holds what they are given. */
  readonly values: RegisterImage;
  /** They get their final values in a later step. */
  readonly isInterim?: boolean;
}

/** None of the remaining writes is safe to do next. */
export interface NoSafeOrder {
  readonly waiting: readonly SettingLeaf[];
  readonly effects: readonly Effect[];
}

/** Kinds of write, best first. This order adds new protection before old protection is removed. */
const STEP_KINDS = [
  'losesNothing',
  'gainsByInterim',
  'leadsToGain',
  'leadsToGainThroughGap',
  'interim',
  'switchesOff',
  'loses',
  'doubtful',
] as const;
type StepKind = (typeof STEP_KINDS)[number];

/** The conditions under which an effect happens with one set of settings. */
export class Coverage {
  readonly isEmpty: boolean;
  readonly #conditions: Effect['conditions'];
  readonly #values: readonly unknown[];

  constructor({ conditions }: Effect, image: RegisterImage) {
    this.#conditions = conditions;
    this.#values = conditions.map(({ field }) => field.decode(image));
    this.isEmpty = conditions.some(({ isGate }, index) => isGate && this.#values[index] !== true);
  }

  hasSameValuesAs(other: Coverage): boolean {
    return this.#values.every((value, index) => value === other.#values[index]);
  }

  isWithin(other: Coverage): boolean {
    return other.coversCommonPartOf(this, this);
  }

  /** Whether it includes everything that both of these include. `false` may be wrong, but `true` never is. */
  coversCommonPartOf(first: Coverage, second: Coverage): boolean {
    if (first.isEmpty || second.isEmpty) return true;
    const admits = (part: Coverage, index: number): boolean => {
      const [value, own] = [part.#values[index], this.#values[index]];
      return value === own || this.#conditions[index]?.isNarrower(value, own) === true;
    };
    return !this.isEmpty && this.#values.every((_, index) => admits(first, index) || admits(second, index));
  }
}

interface EffectState {
  readonly effect: Effect;
  readonly old: Coverage;
  readonly wanted: Coverage;
  now: Coverage;
}

/** What a step would do to one effect. */
interface EffectChange {
  readonly state: EffectState;
  readonly next: Coverage;
}

export const fieldsIn = ({ leaves }: Pick<Step, 'leaves'>): SettingLeaf['field'][] =>
  leaves.map(({ field }) => field);

export const isShapedBy = ({ conditions }: Effect, leaves: readonly SettingLeaf[]): boolean =>
  conditions.some(({ field }) => concerns(field, leaves));

export function applyStep(step: Step, image: RegisterImage, values = step.values): void {
  for (const address of addressesOf(fieldsIn(step)))
    image.store('holding', address, [values.word('holding', address) ?? 0]);
}

/** Orders the steps so that every effect stays within its old coverage, or within its new one, after each. */
export function inSafeOrder(
  steps: readonly Step[],
  effects: readonly Effect[],
  held: RegisterImage,
): Step[] | NoSafeOrder {
  const [image, trial, target] = [held.copy(), held.copy(), held.copy()];
  for (const step of steps) applyStep(step, target);
  const states = effects.map((effect): EffectState => {
    const old = new Coverage(effect, held);
    return { effect, old, now: old, wanted: new Coverage(effect, target) };
  });
  const shaped = new Map(
    steps.map(({ leaves }) => [leaves, states.filter(({ effect }) => isShapedBy(effect, leaves))]),
  );
  const changesBy = (step: Step): EffectChange[] => {
    applyStep(step, trial);
    const changes = (shaped.get(step.leaves) ?? []).map((state) => ({
      state,
      next: new Coverage(state.effect, trial),
    }));
    applyStep(step, trial, image);
    return changes.filter(({ state, next }) => !next.hasSameValuesAs(state.now));
  };

  const order: Step[] = [];
  let left = steps.flatMap((step) => [step, ...interimStepsOf(step, held, target)]);
  while (left.length > 0) {
    const step = bestOf(left, (one) => kindOf(one, changesBy(one), states));
    if (!step) {
      const waiting = left.filter(({ isInterim }) => !isInterim);
      const inTheWay = waiting.flatMap((one) => changesBy(one).find(isForbidden)?.state.effect ?? []);
      return { waiting: waiting.flatMap(({ leaves }) => leaves), effects: inTheWay };
    }
    for (const { state, next } of changesBy(step)) state.now = next;
    for (const one of [image, trial]) applyStep(step, one);
    // A temporary value is not needed if the final value follows it directly.
    if (order.at(-1)?.leaves === step.leaves) order.pop();
    order.push(step);
    left = left.filter((other) => (step.isInterim ? other !== step : other.leaves !== step.leaves));
  }
  return order;
}

function interimStepsOf(step: Step, held: RegisterImage, target: RegisterImage): Step[] {
  return fieldsIn(step).flatMap((field) => {
    const interimValue = field.interimValue ?? field.stopover;
    if (!interimValue) return [];
    const values = held.copy();
    field.encode?.(interimValue(held, target), values);
    const differsFrom = (end: RegisterImage): boolean => addressesDiffering([field], values, end).length > 0;
    return differsFrom(held) && differsFrom(target) ? { ...step, values, isInterim: true } : [];
  });
}

/** The first of those of the best kind. */
function bestOf(steps: readonly Step[], judge: (step: Step) => StepKind | undefined): Step | undefined {
  let best: { step: Step; rank: number } | undefined;
  for (const step of steps) {
    const kind = judge(step);
    if (kind === STEP_KINDS[0]) return step;
    const rank = kind ? STEP_KINDS.indexOf(kind) : Infinity;
    if (rank < (best?.rank ?? Infinity)) best = { step, rank };
  }
  return best?.step;
}

const exceedsOldAndNew = ({ state, next }: EffectChange): boolean =>
  !next.isWithin(state.old) && !next.isWithin(state.wanted);

function isForbidden(change: EffectChange): boolean {
  const { effect, old, wanted } = change.state;
  if (effect.isDoubtful) return false;
  return (
    exceedsOldAndNew(change) || (effect.isProtection === true && !change.next.coversCommonPartOf(old, wanted))
  );
}

/** Undefined for a step that may not come now. */
function kindOf(
  step: Step,
  all: readonly EffectChange[],
  states: readonly EffectState[],
): StepKind | undefined {
  if (all.some(isForbidden)) return undefined;
  if (all.some(exceedsOldAndNew)) return 'doubtful';
  const changes = all.filter(({ state }) => !state.effect.isDoubtful);
  const losses = changes.filter(({ state, next }) => !state.now.isWithin(next));
  if (step.isInterim) {
    const gains = changes.some(({ state, next }) => !next.isWithin(state.now));
    return gains && losses.length === 0 ? 'gainsByInterim' : 'interim';
  }
  if (losses.length === 0) return 'losesNothing';
  if (changes.some(({ state }) => !state.wanted.isWithin(state.now)))
    return losses.some((loss) => leavesGap(loss, states)) ? 'leadsToGainThroughGap' : 'leadsToGain';
  return fieldsIn(step).some(({ role }) => role === 'switch') ? 'switchesOff' : 'loses';
}

/** Whether the step removes coverage that another effect of its group has not yet taken over. */
function leavesGap({ state, next }: EffectChange, states: readonly EffectState[]): boolean {
  const groupOf = ({ effect }: EffectState): string | undefined => effect.group ?? effect.team;
  const group = groupOf(state);
  const members = group === undefined ? [state] : states.filter((other) => groupOf(other) === group);
  const standing = members.map((member) => (member === state ? next : member.now));
  return members.some(({ wanted }) => !standing.some((one) => one.coversCommonPartOf(state.now, wanted)));
}
