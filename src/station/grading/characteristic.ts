// Compares the whole characteristics of two relays. Each stage gives the earliest and the latest time at which
// it can trip. A verdict is given only if it holds for all those times.
import type { Stage } from '../../device/stage';
import { roundTo } from '../../support/format';

/** Seconds: a vacuum breaker's break time, the errors and the overshoot of two digital relays, and a reserve. */
export const MARGIN = 0.2;

/** `noBackup`: no stage of the backup opens its breaker for this kind of current. */
export type Verdict = 'graded' | 'notGraded' | 'notJudged' | 'noBackup';

/** Why the settings do not tell when a stage trips. */
export type Doubt = 'invalid' | 'noCurrent' | 'inverse' | 'opensAtPickup' | 'blockable' | 'directional';

export interface Step {
  readonly stage: Stage;
  /** Primary amperes. */
  readonly from: number;
  /** Seconds. The latest is Infinity if it is not known, or the stage may not trip at all. */
  readonly earliest: number;
  readonly latest: number;
  readonly doubt?: Doubt;
  /** Sooner or later it trips on a current that the relay below does not even see. */
  readonly tripsAlone: boolean;
}

/** Currents at which the backup is too fast. */
export interface Conflict {
  readonly from: number;
  /** Infinity for all higher currents. */
  to: number;
  /** Absent if the relay does not trip at all. */
  readonly own?: Step;
  readonly backup: Step;
}

export interface Judgement {
  readonly verdict: Verdict;
  readonly conflicts: readonly Conflict[];
  /** The steps that leave some currents undecided. */
  readonly undecided: readonly Step[];
}

export const mayTrip = ({ enabled, opensBreaker, opensAtPickup }: Stage): boolean =>
  enabled !== false && (opensBreaker !== false || opensAtPickup !== false);

/** A directional stage is taken to look into its own bay. Which way a backup's looks is not known. */
function stepOf(stage: Stage, isBackup: boolean): Step {
  const { pickup, delay } = stage;
  const from = stage.startsOnCurrent ? (pickup ?? 0) : 0;
  if (delay === null || Object.values(stage).includes(null))
    return { stage, from, earliest: 0, latest: Infinity, doubt: 'invalid', tripsAlone: false };
  const applies: Record<Exclude<Doubt, 'invalid'>, unknown> = {
    noCurrent: !stage.startsOnCurrent,
    inverse: stage.inverseCurve,
    opensAtPickup: stage.opensAtPickup,
    blockable: stage.blockedBy,
    directional: isBackup && stage.isDirectional,
  };
  const tripsAlone = stage.opensBreaker === true && !applies.noCurrent && !applies.directional;
  return {
    stage,
    from,
    earliest: applies.inverse || applies.opensAtPickup ? 0 : delay,
    latest: tripsAlone && !applies.inverse && !applies.blockable ? delay : Infinity,
    doubt: Object.entries(applies).find(([, is]) => is)?.[0] as Doubt | undefined,
    tripsAlone,
  };
}

export const stepsOf = (stages: readonly Stage[], isBackup: boolean): Step[] =>
  stages.filter(mayTrip).map((stage) => stepOf(stage, isBackup));

const fastest = (steps: readonly Step[], time: 'earliest' | 'latest'): Step | undefined =>
  [...steps].sort((one, other) => Number(one[time] > other[time]) - Number(one[time] < other[time]))[0];

/** Both lists are of one kind of current. */
export function judge(own: readonly Stage[], backup: readonly Stage[], margin = MARGIN): Judgement {
  const [below, above] = [stepsOf(own, false), stepsOf(backup, true)];
  const isAhead = (time = Infinity, of = Infinity): boolean => roundTo(time + margin, 6) <= of;
  const edges = [...new Set([...below, ...above].map(({ from }) => from))].sort((a, b) => a - b);
  const conflicts: Conflict[] = [];
  const undecided = new Set<Step>();

  for (const [index, from] of edges.entries()) {
    const [lower, upper] = [below.filter((one) => one.from <= from), above.filter((one) => one.from <= from)];
    const [first, sure] = [fastest(lower, 'earliest'), fastest(lower, 'latest')];
    if (isAhead(sure?.latest, fastest(upper, 'earliest')?.earliest)) continue;
    const rival = fastest(
      upper.filter(({ tripsAlone }) => tripsAlone),
      'latest',
    );
    if (rival && !(first && isAhead(first.earliest, rival.latest))) {
      const [last, to] = [conflicts.at(-1), edges[index + 1] ?? Infinity];
      if (last?.to === from && last.own === first && last.backup === rival) last.to = to;
      else conflicts.push({ from, to, own: first, backup: rival });
      continue;
    }
    const deciding = [
      ...lower.filter(({ earliest }) => isAhead(earliest, rival?.latest)),
      ...upper.filter(({ earliest }) => !isAhead(sure?.latest, earliest)),
    ];
    for (const step of deciding) if (step.doubt) undecided.add(step);
  }

  const otherwise = undecided.size > 0 ? 'notJudged' : above.length > 0 ? 'graded' : 'noBackup';
  return { verdict: conflicts.length > 0 ? 'notGraded' : otherwise, conflicts, undecided: [...undecided] };
}
