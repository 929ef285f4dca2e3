// Arithmetic on stretches of time.
import type { Period } from '../types';

export const holds = ({ from, to }: Period, time: number): boolean => from <= time && time < to;

/** 0 if they touch or overlap. */
export const distance = (a: Period, b: Period): number => Math.max(0, a.from - b.to, b.from - a.to);

export const overlap = (a: Period, b: Period): number =>
  Math.max(0, Math.min(a.to, b.to) - Math.max(a.from, b.from));

/** How much of the period they cover. What several cover counts once. */
export function covered(parts: readonly Period[], period: Period): number {
  let [sum, from] = [0, period.from];
  for (const part of parts.toSorted((a, b) => a.from - b.from)) {
    sum += overlap(part, { from, to: period.to });
    from = Math.max(from, part.to);
  }
  return sum;
}
