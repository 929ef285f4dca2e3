import type { AnalogTrace } from './recording';
import { scale } from '../registers/numbers';
import type { Side } from './channels';

/** Counts to amperes or volts, rounded to the relay's resolution. Null where the recording's scale is invalid. */
export function scalerOf({ step, ratio }: AnalogTrace, side: Side): ((counts: number) => number) | null {
  const factor = side === 'primary' ? ratio : 1;
  // Adding 0 turns −0 into 0.
  return step === null || factor === null ? null : (counts) => scale(Math.round(counts * factor), step) + 0;
}

/** The greatest magnitude, in counts. */
export function peakOf(counts: Int16Array): number {
  let peak = 0;
  for (let at = counts.length - 1; at >= 0; at--) peak = Math.max(peak, Math.abs(counts[at] ?? 0));
  return peak;
}
