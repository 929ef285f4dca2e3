// Divides a chart's window into steps, by the substation's clocks.
import { DAY, HOUR, MINUTE, QUARTER, SECOND, startOf } from '../../src/history/trends/bucket';
import type { Period } from '../../src/history/types';
import type { Offset, TrendWindow } from './trend-protocol';

/** About one for each pixel. */
const MOST_STEPS = 750;
const WEEK = 7 * DAY;
const STEPS = [
  ...[1, 2, 5, 10, 30].map((count) => count * SECOND),
  ...[1, 2, 5, 15, 30].map((count) => count * MINUTE),
  ...[1, 2, 3, 6, 12, 24, 48].map((count) => count * HOUR),
];

/** Writes an instant as ISO 8601, in the substation's zone. */
type Format = (time: number) => string;

const offsetAt = (format: Format, time: number): number => Date.parse(`${format(time).slice(0, 23)}Z`) - time;

/** No step is finer than what is still kept of the window's beginning, and none begins in the future. */
export function stepsOf({ span, to }: TrendWindow, now: number, format: Format): Period & { step: number } {
  const end = Math.min(to ?? Infinity, now + 1);
  const age = now - (end - span);
  const finest = age > WEEK ? QUARTER : age > HOUR ? MINUTE : SECOND;
  const step = STEPS.find((one) => one >= finest && span / one <= MOST_STEPS) ?? WEEK;
  const offset = offsetAt(format, end);
  const stepAt = (time: number): number => startOf(time + offset, step) - offset;
  const last = stepAt(end - 1) + step;
  return { from: stepAt((to === undefined ? last : end) - span), to: last, step };
}

/** Asking a zone is slow, so it is asked every four weeks, and closer only where its offset has changed. */
export function offsetsIn({ from, to }: Period, format: Format): Offset[] {
  let [known, offset] = [startOf(from, QUARTER), offsetAt(format, from)];
  const offsets: Offset[] = [[known, offset]];
  while (known < to) {
    let next = Math.min(known + 4 * WEEK, startOf(to, QUARTER) + QUARTER);
    if (offsetAt(format, next) !== offset) {
      while (next - known > QUARTER) {
        const middle = startOf((known + next) / 2, QUARTER);
        if (offsetAt(format, middle) === offset) known = middle;
        else next = middle;
      }
      offsets.push([next, (offset = offsetAt(format, next))]);
    }
    known = next;
  }
  return offsets;
}
