import { peakOf, scalerOf, type Recording } from './recording';
import { roundTo } from '../support/format';
import type { Steps } from '../support/steps';
import { mapValues } from '../support/tree';
import { CHANNELS, PHASE_KEYS, type Channel, type Side } from './channels';
import { faultCourseOf } from './fault-course';
import { Meter } from './meter';
import { rms, rotated, symmetricalComponents, type Phasor } from './phasors';

/** One cycle. Angles are counted from that of Ia, or of the first phase that is not saturated. */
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
  /** How many faults it holds. All else here is about one of them. */
  faultCount: number;
  phases: ('A' | 'B' | 'C')[] | null;
  earth: boolean | null;
  /** The channels whose CT saturates. What was measured through them is null. */
  saturated: Channel[];
  /** Seconds from the trigger. */
  times: Record<'inception' | 'pickup' | 'trip' | 'currentEnd', number | null>;
  /** Seconds. */
  pickupToTrip: number | null;
  pickupToCurrentEnd: number | null;
  tripToCurrentEnd: number | null;
}

const TIME_DECIMALS = 4;

function byChannel<T>(
  spoiled: readonly Channel[],
  measure: (channel: Channel) => T | null,
): Record<Channel, T | null> {
  return mapValues(CHANNELS, (_about, channel) => (spoiled.includes(channel) ? null : measure(channel)));
}

/** @param tripAt seconds from the trigger: of several trips, the nearest is described. Default: the first. */
export function* summarize(recording: Recording, side: Side, tripAt?: number): Steps<Summary> {
  const { analog, header } = recording;
  const meter = new Meter(recording);
  yield;
  const course = yield* faultCourseOf(recording, meter, tripAt);
  yield;
  const { before, during, faulted, saturated, inception, pickup, trip, currentEnd } = course;
  const scaled = (channel: Channel, counts: number): number | null =>
    scalerOf(analog[channel], side)?.(counts) ?? null;
  const timeOf = (sample: number): number =>
    roundTo(sample / header.sampleRate - header.preTrigger, TIME_DECIMALS);
  const between = (from: number | null, to: number | null): number | null =>
    from === null || to === null || to < from
      ? null
      : roundTo((to - from) / header.sampleRate, TIME_DECIMALS);

  function cycleAt(from: number, spoiled: readonly Channel[]): CycleSummary {
    const raw = mapValues(analog, (_trace, channel) => meter.phasor(channel, from));
    const reference = raw[PHASE_KEYS.find((key) => !spoiled.includes(key)) ?? 'ia'].angle;
    const shown = (value: Phasor, channel: Channel): Phasor | null => {
      const magnitude = scaled(channel, value.magnitude);
      // Under one count, an angle is noise.
      const angle = value.magnitude < 1 ? 0 : roundTo(rotated(value, -reference).angle, 1);
      return magnitude === null ? null : { magnitude, angle };
    };
    const sequence = symmetricalComponents(raw.ia, raw.ib, raw.ic);
    return {
      at: timeOf(from),
      rms: byChannel(spoiled, (channel) =>
        scaled(channel, rms(meter.cycleAt(channel, from), 0, meter.cycle)),
      ),
      phasors: byChannel(spoiled, (channel) => shown(raw[channel], channel)),
      sequence: mapValues(sequence, (value) => (spoiled.length > 0 ? null : shown(value, 'ia'))),
    };
  }

  return {
    before: before === null ? null : cycleAt(before, []),
    during: during === null ? null : cycleAt(during, saturated),
    peak: byChannel(saturated, (channel) => scaled(channel, peakOf(analog[channel].counts))),
    faultCount: course.faultCount,
    phases: faulted?.map((key) => CHANNELS[key].phase) ?? null,
    earth: course.earth,
    saturated: [...saturated],
    times: mapValues({ inception, pickup, trip, currentEnd }, (sample) =>
      sample === null ? null : timeOf(sample),
    ),
    pickupToTrip: between(pickup, trip),
    pickupToCurrentEnd: between(pickup, currentEnd),
    tripToCurrentEnd: between(trip, currentEnd),
  };
}
