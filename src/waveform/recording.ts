import { scale } from '../registers/numbers';
import type { Label } from '../support/label';
import type { Channel, Side } from './channels';

/** What a slot's header says. */
export interface RecordingHeader {
  id: string;
  /** Of the trigger, and of the first sample. */
  time: string | null;
  start: string | null;
  /** Seconds from the first sample to the trigger. */
  preTrigger: number;
  /** The point that started it, `network`, or `unknown`. */
  source: string;
  sourceCode: number;
  label: string;
  sampleRate: number;
  sampleCount: number;
  twoPhase: boolean;
  calculated: { ib: boolean | null; i0: boolean | null };
}

export interface AnalogTrace {
  readonly counts: Int16Array;
  /** Secondary amperes or volts in one count, and primary in one secondary. Null if the header's is invalid. */
  readonly step: number | null;
  readonly ratio: number | null;
}

export interface DigitalTrace {
  readonly point: string;
  readonly label: Label;
  readonly states: Uint8Array;
}

export interface FeederNames {
  station: string | null;
  feeder: string | null;
}

/** An oscillogram as the relay holds it. */
export interface Recording {
  readonly header: RecordingHeader;
  readonly site: FeederNames;
  /** The model, in Latin letters. It stands in for a feeder that has no name. */
  readonly recorder?: string;
  readonly analog: Readonly<Record<Channel, AnalogTrace>>;
  readonly digital: readonly DigitalTrace[];
}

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
