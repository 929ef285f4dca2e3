import type { Effect } from '../../device/effect';
import type { RegisterImage } from '../../registers/image';
import { addressesOf } from '../register-writes';
import { concerns, type SettingLeaf } from './catalog';
import { Reach } from './reach';

/** Settings that are written together, because they share a register or a request. */
export interface Step {
  readonly leaves: readonly SettingLeaf[];
  /** Holds what they are given. */
  readonly values: RegisterImage;
  /** They get their final values in a later step. */
  readonly isStopover?: boolean;
}

/** None of the remaining writes is safe to do next. */
export interface Impasse {
  readonly waiting: readonly SettingLeaf[];
  readonly effects: readonly Effect[];
}

/** Kinds of write, best first. This order adds new protection before old protection is removed. */
const MERITS = [
  'losesNothing',
  'gainsByStopover',
  'leadsToGain',
  'leadsToGainThroughGap',
  'stopover',
  'switchesOff',
  'loses',
  'doubtful',
] as const;
type Merit = (typeof MERITS)[number];

interface Course {
  readonly effect: Effect;
  readonly old: Reach;
  readonly wanted: Reach;
  now: Reach;
}

/** What a step would do to one effect. */
interface Shift {
  readonly course: Course;
  readonly next: Reach;
}

export const fieldsIn = ({ leaves }: Pick<Step, 'leaves'>): SettingLeaf['field'][] =>
  leaves.map(({ field }) => field);

export const isShapedBy = ({ conditions }: Effect, leaves: readonly SettingLeaf[]): boolean =>
  conditions.some(({ field }) => concerns(field, leaves));

export function applyStep(step: Step, image: RegisterImage, values = step.values): void {
  for (const address of addressesOf(fieldsIn(step)))
    image.store('holding', address, [values.word('holding', address) ?? 0]);
}

/** Orders the steps so that every effect stays within its old reach, or within its new one, after each. */
export function inSafeOrder(
  steps: readonly Step[],
  effects: readonly Effect[],
  held: RegisterImage,
): Step[] | Impasse {
  const [image, trial, target] = [held.copy(), held.copy(), held.copy()];
  for (const step of steps) applyStep(step, target);
  const courses = effects.map((effect): Course => {
    const old = new Reach(effect, held);
    return { effect, old, now: old, wanted: new Reach(effect, target) };
  });
  const shaped = new Map(
    steps.map(({ leaves }) => [leaves, courses.filter(({ effect }) => isShapedBy(effect, leaves))]),
  );
  const shiftsBy = (step: Step): Shift[] => {
    applyStep(step, trial);
    const shifts = (shaped.get(step.leaves) ?? []).map((course) => ({
      course,
      next: new Reach(course.effect, trial),
    }));
    applyStep(step, trial, image);
    return shifts.filter(({ course, next }) => !next.hasSameValuesAs(course.now));
  };

  const order: Step[] = [];
  let left = steps.flatMap((step) => [step, ...stopoversOf(step, held, target)]);
  while (left.length > 0) {
    const step = bestOf(left, (one) => meritOf(one, shiftsBy(one), courses));
    if (!step) {
      const waiting = left.filter(({ isStopover }) => !isStopover);
      const inTheWay = waiting.flatMap((one) => shiftsBy(one).find(isForbidden)?.course.effect ?? []);
      return { waiting: waiting.flatMap(({ leaves }) => leaves), effects: inTheWay };
    }
    for (const { course, next } of shiftsBy(step)) course.now = next;
    for (const one of [image, trial]) applyStep(step, one);
    // A temporary value is not needed if the final value follows it directly.
    if (order.at(-1)?.leaves === step.leaves) order.pop();
    order.push(step);
    left = left.filter((other) => (step.isStopover ? other !== step : other.leaves !== step.leaves));
  }
  return order;
}

function stopoversOf(step: Step, held: RegisterImage, target: RegisterImage): Step[] {
  return fieldsIn(step).flatMap((field) => {
    if (!field.stopover) return [];
    const values = held.copy();
    field.encode?.(field.stopover(held, target), values);
    const differsFrom = (end: RegisterImage): boolean =>
      addressesOf([field]).some((at) => values.word('holding', at) !== end.word('holding', at));
    return differsFrom(held) && differsFrom(target) ? { ...step, values, isStopover: true } : [];
  });
}

/** The first of those with the best merit. */
function bestOf(steps: readonly Step[], judge: (step: Step) => Merit | undefined): Step | undefined {
  let best: { step: Step; rank: number } | undefined;
  for (const step of steps) {
    const merit = judge(step);
    if (merit === MERITS[0]) return step;
    const rank = merit ? MERITS.indexOf(merit) : Infinity;
    if (rank < (best?.rank ?? Infinity)) best = { step, rank };
  }
  return best?.step;
}

const strays = ({ course, next }: Shift): boolean =>
  !next.isWithin(course.old) && !next.isWithin(course.wanted);

function isForbidden(shift: Shift): boolean {
  const { effect, old, wanted } = shift.course;
  if (effect.isDoubtful) return false;
  return strays(shift) || (effect.isProtection === true && !shift.next.coversCommonPartOf(old, wanted));
}

/** Undefined for a step that may not come now. */
function meritOf(step: Step, all: readonly Shift[], courses: readonly Course[]): Merit | undefined {
  if (all.some(isForbidden)) return undefined;
  if (all.some(strays)) return 'doubtful';
  const shifts = all.filter(({ course }) => !course.effect.isDoubtful);
  const losses = shifts.filter(({ course, next }) => !course.now.isWithin(next));
  if (step.isStopover) {
    const gains = shifts.some(({ course, next }) => !next.isWithin(course.now));
    return gains && losses.length === 0 ? 'gainsByStopover' : 'stopover';
  }
  if (losses.length === 0) return 'losesNothing';
  if (shifts.some(({ course }) => !course.wanted.isWithin(course.now)))
    return losses.some((loss) => leavesGap(loss, courses)) ? 'leadsToGainThroughGap' : 'leadsToGain';
  return fieldsIn(step).some(({ role }) => role === 'switch') ? 'switchesOff' : 'loses';
}

/** Whether the step removes coverage that another effect of its team has not yet taken over. */
function leavesGap({ course, next }: Shift, courses: readonly Course[]): boolean {
  const { team } = course.effect;
  const members = team === undefined ? [course] : courses.filter(({ effect }) => effect.team === team);
  const standing = members.map((member) => (member === course ? next : member.now));
  return members.some(({ wanted }) => !standing.some((one) => one.coversCommonPartOf(course.now, wanted)));
}
