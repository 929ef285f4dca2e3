// Which steps of a counter are energy. A meter's rating is not known, so each step is judged by the others.
import { QUARTER } from '../trends/bucket';
import type { KeptPoint } from '../types';
import type { Reading } from './readings';

export interface Step {
  readonly before: Reading;
  readonly after: Reading;
  /** Null where the counter was reset or replaced. */
  readonly energy: number | null;
}

/** What a counter usually adds: from one bucket to the next, and in a millisecond. */
interface Pace {
  readonly step: number;
  readonly rate: number;
}

/** How many usual steps one step may be. Many steps show better what is usual. */
const MOST_STEPS = { ofFew: 50, ofMany: 20, manyFrom: 100 };
/** How many times the usual load may have flowed during an outage. */
const MOST_LOAD = 5;
/** A load that is rarely on shows in the steps next to it. This bounds what two wrong steps prove of each other. */
const MOST_BY_NEIGHBOUR = 100;
/** A step of up to this many usual ones is nothing special. */
const ORDINARY = 3;
/** Fewer steps do not show what is usual. A step of so many units then passes, as no new meter is that close. */
const SCANT = { steps: 10, units: 1000 };
/** In readings. */
const LONGEST_GLITCH = 8;
const MOST_DECIMALS = 6;

/** Where registers of 16 and 32 bits and decimal counters begin again, with each scale. */
const WRAPS = [2 ** 15, 2 ** 16, 2 ** 31, 2 ** 32, 10 ** 4, 10 ** 9].flatMap((counts) =>
  [-4, -3, -2, -1, 0, 1, 2, 3].map((power) => counts * 10 ** power),
);
const FEWEST_COUNTS = 10 ** 4;

const elapsed = (before: Reading, { first }: Reading): number =>
  Math.max(first.length, first.start - before.last.start);

function paceOf(before: Reading | undefined, after: Reading | undefined): Pace {
  if (!before || !after || after.value <= before.value) return { step: 0, rate: 0 };
  const [rise, { start, length }] = [after.value - before.value, after.first];
  return {
    step: (rise * length) / elapsed(before, after),
    rate: rise / Math.max(length, start - before.first.start),
  };
}

/** One that few exceed, and never the greatest. */
const highOf = (values: readonly number[]): number =>
  Float64Array.from(values).sort()[Math.floor(0.9 * (values.length - 2))] ?? 0;

export function decimalsOf(readings: readonly Reading[]): number {
  let [decimals, scale] = [0, 1];
  for (const { value } of readings)
    while (decimals < MOST_DECIMALS && Math.round(value * scale) / scale !== value) scale = 10 ** ++decimals;
  return decimals;
}

/** Without a range, the register is taken to be the smallest that holds the reading. */
export function stepsOf(readings: readonly Reading[], range: KeptPoint['range']): Step[] {
  const paces = readings.map((reading, index) => paceOf(reading, readings[index + 1]));
  const rising = paces.filter(({ step }) => step > 0);
  const resolution = 10 ** -decimalsOf(readings);
  const usual: Pace = {
    step: Math.max(resolution, highOf(rising.map(({ step }) => step))),
    rate: highOf(rising.map(({ rate }) => rate)),
  };
  const mostSteps = rising.length < MOST_STEPS.manyFrom ? MOST_STEPS.ofFew : MOST_STEPS.ofMany;
  const isBrief = (readings.at(-1)?.last.start ?? 0) - (readings[0]?.first.start ?? 0) <= QUARTER;

  /** Between the readings at these places, by the steps before and after them. */
  const paceNear = (from: number, to: number, key: keyof Pace): number => {
    const near = Math.max(paces[from - 1]?.[key] ?? 0, paces[to]?.[key] ?? 0);
    return Math.max(usual[key], Math.min(near, MOST_BY_NEIGHBOUR * usual[key]));
  };
  const energyOf = (from: number, to: number): number | null => {
    const [before, after] = [readings[from], readings[to]];
    if (!before || !after) return null;
    const rise = after.value - before.value;
    if (rise >= 0 && rise <= usual.step) return rise;
    const step = paceNear(from, to, 'step');
    const meanwhile = paceNear(from, to, 'rate') * elapsed(before, after);
    let most = mostSteps * step + MOST_LOAD * meanwhile;
    const isScant = rising.length < SCANT.steps && (isBrief || elapsed(before, after) > QUARTER);
    // With nothing to compare it with, only the reading itself shows what is far too much.
    if (isScant && rising.length < 2) most = Math.max(most, SCANT.units, before.value / 2);
    // A meter may show 0 while it starts.
    else if (isScant && before.value !== 0) most = Math.max(most, SCANT.units);
    if (rise >= 0) return rise <= most ? rise : null;

    const reach = ORDINARY * Math.max(step, meanwhile);
    const [bottom, end] = range ?? [0, resolution * 2 ** (before.value < resolution * 2 ** 16 ? 16 : 32)];
    const [span, across] = [end - bottom, end - bottom + rise];
    // A reset lands on 0. Any other fall from near the register's end to near its start is hardly chance.
    const near = isScant && after.value !== 0 ? Math.min(span / 32, most + span / 10_000) : 0;
    if (across > 0 && across <= Math.max(near, Math.min(reach, span / (range ? 10 : 32)))) return across;
    const wrap = WRAPS.find(
      (top) =>
        top >= FEWEST_COUNTS * resolution &&
        top > before.value &&
        top - before.value <= Math.min(reach, top / 100),
    );
    return wrap !== undefined && after.value >= 0 && after.value <= ORDINARY * reach ? wrap + rise : null;
  };
  /** The place at which the counter is back where it was, by a step that no load explains. */
  const returnAfter = (from: number): number | undefined => {
    for (let to = from + 2; to <= from + LONGEST_GLITCH; to++) {
      const { step = 0 } = paces[to - 1] ?? {};
      const isOrdinary = step > 0 && step <= ORDINARY * usual.step;
      const hasWrapped = step === 0 && to > from + 2 && energyOf(to - 1, to) !== null;
      if (energyOf(from, to) !== null) return isOrdinary || hasWrapped ? undefined : to;
    }
    return undefined;
  };

  const steps: Step[] = [];
  for (let from = 0; ;) {
    const energy = energyOf(from, from + 1);
    const to = (energy === null ? returnAfter(from) : undefined) ?? from + 1;
    const [before, after] = [readings[from], readings[to]];
    if (!before || !after) return steps;
    steps.push({ before, after, energy: energy ?? energyOf(from, to) });
    from = to;
  }
}
