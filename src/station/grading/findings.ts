// Judges pairs of bays, and puts what is amiss into words.
import type { Current, Stage } from '../../device/stage';
import { Wording } from '../../reports/wording';
import { en, label, type Label } from '../../support/label';
import type { BayLayout } from '../layout';
import type { Pair } from './backups';
import { judge, stepsOf, type Conflict, type Doubt, type Step, type Verdict } from './characteristic';

/** A bay's stages, or the sentence that says why they are not known. */
export type Reading = { readonly stages: readonly Stage[] } | { readonly failure: Label };

export interface Finding {
  readonly kind: Exclude<Verdict, 'graded'>;
  /** Absent if it is about the whole station. */
  readonly bay?: string;
  readonly backup?: string;
  readonly current?: Current;
  readonly summary: Label;
  /** A sentence each. */
  readonly details: readonly Label[];
  readonly conflicts?: readonly Conflict[];
}

export interface Grading {
  /** The gravest first. */
  readonly findings: readonly Finding[];
  readonly pairs: readonly (Pair & { readonly verdicts: Readonly<Record<Current, Verdict>> })[];
}

const ORDER: readonly Finding['kind'][] = ['notGraded', 'noBackup', 'notJudged'];
const FAULTS: Readonly<Record<Current, Label>> = {
  phase: label('for phase faults', 'при междуфазных КЗ'),
  earth: label('for earth faults', 'при замыканиях на землю'),
};

export const figure = (value: number | null, unit: string): Label =>
  label(new Wording('en-US').number(value, unit), new Wording('ru').number(value, unit));
const named = ({ name }: BayLayout): Label => label(`“${name}”`, `«${name}»`);

/** @param currents the kinds of current that were read */
export function grade(
  pairs: readonly Pair[],
  readingOf: (bay: BayLayout) => Reading,
  currents: readonly Current[],
  margin: number,
): Grading {
  // What is said of one bay or one stage is said once, however many pairs it is in.
  const findings = new Map<object, Finding>();
  const stagesOf = (bay: BayLayout, current: Current): Stage[] | undefined => {
    const reading = readingOf(bay);
    if ('failure' in reading) return void findings.set(bay, unread(bay, reading.failure));
    const stages = reading.stages.filter((stage) => stage.current === current);
    const steps = stepsOf(stages, false);
    if (current === 'phase' && steps.length === 0) findings.set(bay, unprotected(bay));
    for (const step of steps) if (step.doubt === 'inverse') findings.set(step.stage, doubted(bay, step));
    return stages;
  };
  const verdictOn = (pair: Pair, current: Current): Verdict => {
    if (!currents.includes(current)) return 'notJudged';
    const [own, backup] = [stagesOf(pair.bay, current), stagesOf(pair.backup, current)];
    if (!own || !backup) return 'notJudged';
    const { verdict, conflicts, undecided } = judge(own, backup, margin);
    if (conflicts.length > 0) findings.set(conflicts, notGraded(pair, current, conflicts, margin));
    for (const step of undecided)
      findings.set(step.stage, doubted(own.includes(step.stage) ? pair.bay : pair.backup, step));
    return verdict;
  };
  return {
    pairs: pairs.map((pair) => ({
      ...pair,
      verdicts: { phase: verdictOn(pair, 'phase'), earth: verdictOn(pair, 'earth') },
    })),
    findings: ORDER.flatMap((kind) => [...findings.values()].filter((finding) => finding.kind === kind)),
  };
}

export const unread = (bay: BayLayout, failure: Label): Finding => ({
  kind: 'notJudged',
  bay: bay.name,
  summary: en`The grading of ${named(bay)} is not judged.`.ru`Селективность ${named(bay)} не проверена.`,
  details: [failure],
});

const unprotected = (bay: BayLayout): Finding => ({
  kind: 'noBackup',
  bay: bay.name,
  current: 'phase',
  summary: en`No stage of ${named(bay)} opens its breaker for phase faults.`
    .ru`Ни одна ступень ${named(bay)} не отключает выключатель при междуфазных КЗ.`,
  details: [],
});

function notGraded(pair: Pair, current: Current, conflicts: readonly Conflict[], margin: number): Finding {
  const [bay, backup] = [named(pair.bay), named(pair.backup)];
  const sentenceOf = ({ from, to, own, backup: rival }: Conflict): Label => {
    const [least, most] = [figure(from, 'A'), figure(to, 'A')];
    const range =
      to === Infinity
        ? en`From ${least} up`.ru`От ${least} и выше`
        : en`From ${least} to ${most}`.ru`От ${least} до ${most}`;
    const start = en`${range}, ${backup} trips ${timeOf(rival)}`
      .ru`${range} ${backup} срабатывает ${timeOf(rival)}`;
    if (!own) return en`${start}, and ${bay} does not trip.`.ru`${start}, а ${bay} не срабатывает.`;
    const needed = figure(margin, 's');
    const lack =
      own.earliest < rival.latest
        ? en`: the margin is less than ${needed}`.ru`: ступень селективности меньше ${needed}`
        : '';
    return en`${start}, and ${bay} ${timeOf(own)}${lack}.`.ru`${start}, а ${bay} — ${timeOf(own)}${lack}.`;
  };
  return {
    kind: 'notGraded',
    bay: pair.bay.name,
    backup: pair.backup.name,
    current,
    summary: en`${bay} is not graded under ${backup} ${FAULTS[current]}.`
      .ru`Нет селективности между ${bay} и ${backup} ${FAULTS[current]}.`,
    details: conflicts.map(sentenceOf),
    conflicts,
  };
}

function timeOf({ stage, earliest }: Step): Label {
  if (stage.inverseCurve)
    return en`on its curve (${stage.label})`.ru`по своей характеристике (${stage.label})`;
  const time = figure(stage.opensAtPickup && stage.opensBreaker ? stage.delay : earliest, 's');
  return en`after ${time} (${stage.label})`.ru`через ${time} (${stage.label})`;
}

function doubted(bay: BayLayout, { stage, doubt = 'invalid' }: Step): Finding {
  const reasons: Record<Doubt, Label> = {
    invalid: label(
      'One of its settings, or its CT ratio, has no valid value.',
      'Одна из её уставок или коэффициент трансформации имеет недопустимое значение.',
    ),
    noCurrent: label(
      'It does not start on current, so there is no pickup to compare.',
      'Она пускается не по току, поэтому сравнить ток срабатывания нельзя.',
    ),
    inverse: en`It has an inverse curve (${stage.inverseCurve}), for which the manual gives no formula. Only its pickup is compared.`
      .ru`У неё зависимая характеристика (${stage.inverseCurve}), формулы которой нет в руководстве. Сравнивается только ток срабатывания.`,
    opensAtPickup: label(
      'Its pickup works an output that is set to open the breaker. If that is wired to the trip coil, the stage has no delay.',
      'Её пуск назначен на выходное реле с действием на отключение. Если оно включено в цепь отключения, ступень работает без выдержки.',
    ),
    blockable: en`Grading depends on when ${stage.blockedBy} blocks it. Check the wiring of that input.`
      .ru`Селективность зависит от того, когда её блокирует вход ${stage.blockedBy}. Проверьте цепи этого входа.`,
    directional: label(
      'It is directional, and is too fast or too sensitive if it looks towards the bays that it backs up.',
      'Она направленная и неселективна, если направлена в сторону резервируемых присоединений.',
    ),
  };
  return {
    kind: 'notJudged',
    bay: bay.name,
    current: stage.current,
    summary: en`The grading of ${named(bay)}, ${stage.label}, is not judged.`
      .ru`Селективность ступени ${stage.label} ${named(bay)} не проверена.`,
    details: [reasons[doubt]],
  };
}
