import type { Recording } from '../records/recording';
import { roundTo } from '../support/format';
import { mapValues } from '../support/tree';
import type { Channel, Side } from './channels';
import { faultCourseOf } from './fault-course';
import { phasor, rms, rotated, symmetricalComponents, type Phasor } from './phasors';
import { peakOf, scalerOf } from './scaling';

/** One cycle. Angles are counted from that of Ia. */
export interface CycleSummary {
  /** Seconds from the trigger to its first sample. */
  at: number;
  rms: Record<Channel, number | null>;
  phasors: Record<Channel, Phasor | null>;
  /** Of the phase currents. */
  sequence: Record<'positive' | 'negative' | 'zero', Phasor | null>;
}

/** Null stands for what the recording does not show. */
export interface Summary {
  before: CycleSummary | null;
  during: CycleSummary | null;
  peak: Record<Channel, number | null>;
  phases: ('A' | 'B' | 'C')[];
  earth: boolean;
  /** Seconds from the trigger. */
  times: Record<'inception' | 'pickup' | 'trip' | 'currentEnd', number | null>;
  /** Seconds. */
  pickupToTrip: number | null;
  pickupToCurrentEnd: number | null;
  tripToCurrentEnd: number | null;
}

const TIME_DECIMALS = 4;

export function summarize(recording: Recording, side: Side): Summary {
  const { analog, header } = recording;
  const { cycle, before, during, phases, earth, inception, pickup, trip, currentEnd } =
    faultCourseOf(recording);
  const scaled = (channel: Channel, counts: number): number | null =>
    scalerOf(analog[channel], side)?.(counts) ?? null;
  const timeOf = (sample: number): number =>
    roundTo(sample / header.sampleRate - header.preTrigger, TIME_DECIMALS);
  const between = (from: number | null, to: number | null): number | null =>
    from === null || to === null || to < from
      ? null
      : roundTo((to - from) / header.sampleRate, TIME_DECIMALS);

  function cycleAt(from: number): CycleSummary {
    const raw = mapValues(analog, ({ counts }) => phasor(counts, from, cycle));
    const shown = (value: Phasor, channel: Channel): Phasor | null => {
      const magnitude = scaled(channel, value.magnitude);
      // Under one count, an angle is noise.
      const angle = value.magnitude < 1 ? 0 : roundTo(rotated(value, -raw.ia.angle).angle, 1);
      return magnitude === null ? null : { magnitude, angle };
    };
    return {
      at: timeOf(from),
      rms: mapValues(analog, ({ counts }, channel) => scaled(channel, rms(counts, from, cycle))),
      phasors: mapValues(raw, shown),
      sequence: mapValues(symmetricalComponents(raw.ia, raw.ib, raw.ic), (value) => shown(value, 'ia')),
    };
  }

  return {
    before: before === null ? null : cycleAt(before),
    during: during === null ? null : cycleAt(during),
    peak: mapValues(analog, ({ counts }, channel) => scaled(channel, peakOf(counts))),
    phases: [...phases],
    earth,
    times: mapValues({ inception, pickup, trip, currentEnd }, (sample) =>
      sample === null ? null : timeOf(sample),
    ),
    pickupToTrip: between(pickup, trip),
    pickupToCurrentEnd: between(pickup, currentEnd),
    tripToCurrentEnd: between(trip, currentEnd),
  };
}
