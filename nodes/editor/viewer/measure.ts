import { mapValues } from '../../../src/support/tree';
import { CHANNEL_KEYS, type Channel } from '../../../src/waveform/channels';
import { phasor, rms, rotated, symmetricalComponents, type Phasor } from '../../../src/waveform/phasors';
import type { ViewState } from './view-state';

/** Below this many counts, an angle is noise. */
const LEAST_COUNTS_FOR_ANGLE = 3;

export interface Measurement {
  /** The value of one count. */
  readonly resolution: number;
  readonly sample?: number;
  /** These two are absent until a whole cycle has been recorded. */
  readonly rms?: number;
  readonly phasor?: Phasor;
}

export type Measurements = Record<Channel | 'i1' | 'i2', Measurement | null>;

/** At a sample, and over the cycle that ends with it, as a relay would see it then. Angles are from Ia, as in a summary. */
export function measureAt({ recording, side, samplesPerCycle }: ViewState, at: number): Measurements {
  const from = at + 1 - samplesPerCycle;
  const measured = mapValues(recording.analog[side], (trace): Measurement | null => {
    if (!trace) return null;
    const { samples, resolution } = trace;
    const instant = { resolution, sample: samples[at] };
    if (from < 0) return instant;
    return {
      ...instant,
      rms: rms(samples, from, samplesPerCycle),
      phasor: phasor(samples, from, samplesPerCycle),
    };
  });
  const reference = CHANNEL_KEYS.map((channel) => directed(measured[channel])).find(Boolean)?.angle ?? 0;
  const channels = mapValues(measured, (one) =>
    one?.phasor ? { ...one, phasor: rotated(one.phasor, -reference) } : one,
  );
  const { ia, ib, ic } = channels;
  if (!ia?.phasor || !ib?.phasor || !ic?.phasor) return { ...channels, i1: null, i2: null };
  const { positive, negative } = symmetricalComponents(ia.phasor, ib.phasor, ic.phasor);
  return {
    ...channels,
    i1: { resolution: ia.resolution, phasor: positive },
    i2: { resolution: ia.resolution, phasor: negative },
  };
}

/** The phasor, if it is large enough to have a direction. */
export function directed(measurement: Measurement | null): Phasor | undefined {
  const found = measurement?.phasor;
  return found && found.magnitude >= LEAST_COUNTS_FOR_ANGLE * measurement.resolution ? found : undefined;
}
