// Orders records whose arrival we did not see. Only their times are available, and a clock can be set back.

/** `newestFirst` and `oldestFirst` shift when full; `inPlace` overwrites where the records stand. */
export const ARRANGEMENTS = ['newestFirst', 'oldestFirst', 'inPlace'] as const;
export type Arrangement = (typeof ARRANGEMENTS)[number];

export interface Ordering {
  readonly arrangement: Arrangement;
  /** Indexes into the list, oldest first. */
  readonly order: readonly number[];
}

/** By position; null where a record has no valid time. */
export type Times = readonly (number | null)[];

interface TimeStep {
  /** Of the later position. */
  readonly index: number;
  readonly change: number;
}

export const indexesFrom = (from: number, end: number): number[] =>
  Array.from({ length: Math.max(0, end - from) }, (_, index) => from + index);

function stepsOf(times: Times): TimeStep[] {
  const dated = times.flatMap((time, index) => (time === null ? [] : [{ time, index }]));
  return dated.slice(1).map(({ time, index }, at) => ({ index, change: time - (dated[at]?.time ?? time) }));
}

/** The indexes of the records that are dated before their predecessor. */
export function descentsIn(times: Times): number[] {
  return stepsOf(times).flatMap(({ index, change }) => (change < 0 ? [index] : []));
}

/** The index of the record after the longest step forward, if that step is far longer than the usual one. */
export function leapIn(times: Times): number[] {
  const steps = stepsOf(times).sort((a, b) => b.change - a.change);
  const [longest, usual] = [steps[0], steps[steps.length >> 1]];
  return longest && usual && longest.change > 2 * Math.abs(usual.change) ? [longest.index] : [];
}

/** Most steps go forward in time. In a tie, the longest step is assumed to be a clock adjustment. */
export function seemsNewestFirst(times: Times): boolean {
  const changes = stepsOf(times).map((step) => step.change);
  const balance = changes.reduce((sum, change) => sum + Math.sign(change), 0);
  return balance === 0 ? Math.max(0, ...changes) > -Math.min(0, ...changes) : balance < 0;
}

/** Where the oldest record is, if a full list reads as a ring: around its end, time takes an ordinary step. */
export function ringStartOf(times: Times): number | undefined {
  const [start, ...others] = descentsIn(times);
  const dated = times.filter((time) => time !== null);
  const aroundTheEnd = (dated[0] ?? 0) - (dated.at(-1) ?? 0);
  const longestStep = Math.max(0, ...stepsOf(times).map((step) => step.change));
  return others.length === 0 && aroundTheEnd >= 0 && aroundTheEnd <= 2 * longestStep ? start : undefined;
}

/** For a list that restarts at its first position: what is dated before the present run is left from an earlier one. */
export function orderOfRuns(times: Times): number[] {
  const starts = [0];
  for (const index of descentsIn(times)) {
    if ((times[index] ?? 0) < (times[starts.at(-1) ?? 0] ?? 0)) starts.push(index);
  }
  return starts
    .map((start, run) => indexesFrom(start, starts[run + 1] ?? times.length))
    .reverse()
    .flat();
}
