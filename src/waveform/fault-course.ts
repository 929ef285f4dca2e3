// Where in a recording things happened. Everything here is in samples and counts.
import type { DigitalTrace, Recording } from '../records/recording';
import { CHANNELS, LINE_FREQUENCY, PHASE_KEYS, type Channel } from './channels';
import { phasor } from './phasors';

export interface FaultCourse {
  readonly cycle: number;
  /** The first samples of the two cycles that are measured. */
  readonly before: number | null;
  readonly during: number | null;
  readonly phases: readonly ('A' | 'B' | 'C')[];
  readonly earth: boolean;
  readonly inception: number | null;
  readonly pickup: number | null;
  readonly trip: number | null;
  readonly currentEnd: number | null;
}

/** A current has risen if it has grown by this share, and by more than noise. */
const RISE = { share: 0.25, counts: 10 };
/** A phase is faulted if its rise is at least this share of the greatest. */
const FAULTED_SHARE = 0.4;
/** Of the fault current's amplitude: a departure that marks its start, and the level under which it has ended. */
const EDGE_SHARE = 0.1;
const ABOVE_LOAD = 1.2;

const found = (index: number): number | null => (index === -1 ? null : index);

export function faultCourseOf(recording: Recording): FaultCourse {
  const { analog, header } = recording;
  const cycle = header.sampleRate / LINE_FREQUENCY;
  const { firstPickup, pickup, trip, stage } = protectionOf(recording.digital);
  const nothing = { cycle, pickup, trip, phases: [], earth: false, inception: null, currentEnd: null };
  if (header.sampleCount < cycle) return { ...nothing, before: null, during: null };

  // A relay takes up to a cycle to pick up, so the fault is older than the pickup.
  const before = (firstPickup ?? Infinity) >= 2 * cycle ? 0 : null;
  const level = (channel: Channel, from: number | null): number =>
    from === null ? 0 : phasor(analog[channel].counts, from, cycle).magnitude;
  const riseAt = (channel: Channel, from: number): number => {
    const rise = level(channel, from) - level(channel, before);
    return rise > RISE.counts && rise > RISE.share * level(channel, before) ? rise : 0;
  };
  const isEarthStage = stage?.startsWith('earthFault') === true;
  const strongest = (channels: readonly Channel[]): number =>
    strongestCycle(recording, channels, cycle, trip);
  const ofPhases = strongest(PHASE_KEYS);
  // Without a cycle to compare with, load cannot be told from fault current but by the stage that saw it.
  const phasesRose =
    PHASE_KEYS.some((key) => riseAt(key, ofPhases) > 0) && (before !== null || !isEarthStage);
  const during = phasesRose ? ofPhases : strongest(['i0']);

  const greatestRise = Math.max(...PHASE_KEYS.map((key) => riseAt(key, during)));
  const faulted = PHASE_KEYS.filter(
    (key) => phasesRose && riseAt(key, during) >= FAULTED_SHARE * greatestRise,
  );
  const earth = isEarthStage || riseAt('i0', during) > 0;
  const carriers = (phasesRose || !earth ? faulted : ['i0' as const]).map((channel): Carrier => {
    const edge = EDGE_SHARE * Math.SQRT2 * level(channel, during);
    const quiet = Math.max(edge, ABOVE_LOAD * Math.SQRT2 * level(channel, before));
    return { counts: analog[channel].counts, edge: EDGE_SHARE * Math.SQRT2 * riseAt(channel, during), quiet };
  });
  if (carriers.length === 0) return { ...nothing, before, during: trip === null ? null : during };
  return {
    ...nothing,
    before,
    during,
    phases: faulted.map((key) => CHANNELS[key].phase),
    earth,
    inception: before === null ? null : inceptionOf(carriers, cycle, during),
    currentEnd: endOf(carriers, cycle, during),
  };
}

interface Protection extends Pick<FaultCourse, 'pickup' | 'trip'> {
  firstPickup: number | null;
  stage: string | undefined;
}

/** The stage that tripped first, or else picked up first. An edge before the first sample is unknown. */
function protectionOf(digital: readonly DigitalTrace[]): Protection {
  const earliest = (group: string): { stage: string; at: number } | undefined =>
    digital
      .filter(({ point }) => point.startsWith(group))
      .map(({ point, states }) => ({ stage: point.slice(group.length), at: states.indexOf(1) }))
      .filter(({ at }) => at !== -1)
      .sort((a, b) => a.at - b.at)[0];
  const [picked, tripped] = [earliest('pickup.'), earliest('trip.')];
  const { stage, at } = tripped ?? picked ?? {};
  const states = digital.find(({ point }) => point === `pickup.${stage ?? ''}`)?.states;
  const lastOn = states?.lastIndexOf(1, at) ?? -1;
  const lastOff = lastOn === -1 ? null : found(states?.lastIndexOf(0, lastOn) ?? -1);
  const pickup = lastOff === null ? null : lastOff + 1;
  return { firstPickup: picked?.at ?? null, pickup, trip: tripped?.at || null, stage };
}

/** The cycle that the relay tripped on; or, without a trip or a whole cycle of fault before it, the strongest. */
function strongestCycle(
  { analog, header }: Recording,
  channels: readonly Channel[],
  cycle: number,
  trip: number | null,
): number {
  const traces = channels.map((channel) => analog[channel].counts);
  const power = (at: number): number => traces.reduce((sum, counts) => sum + (counts[at] ?? 0) ** 2, 0);
  const end = trip === null ? header.sampleCount : Math.min(header.sampleCount, trip + cycle);
  let [best, most, energy] = [0, -1, 0];
  for (let at = 0; at < end; at++) {
    energy += power(at) - power(at - cycle);
    if (at >= cycle - 1 && energy > most) [best, most] = [at - cycle + 1, energy];
  }
  return trip === null ? best : Math.max(best, trip - cycle);
}

/** A channel that carries the fault current. */
interface Carrier {
  readonly counts: Int16Array;
  readonly edge: number;
  readonly quiet: number;
}

/** The first sample that departs from the cycle before it. */
function inceptionOf(carriers: readonly Carrier[], cycle: number, during: number): number | null {
  for (let at = cycle; at < during + cycle; at++) {
    const departs = ({ counts, edge }: Carrier): boolean =>
      Math.abs((counts[at] ?? 0) - (counts[at - cycle] ?? 0)) > Math.max(edge, RISE.counts);
    if (carriers.some(departs)) return at;
  }
  return null;
}

/** The first sample from which the fault current stays away for a whole cycle. */
function endOf(carriers: readonly Carrier[], cycle: number, during: number): number | null {
  const length = carriers[0]?.counts.length ?? 0;
  for (let at = during, quietSince = during; at < length; at++) {
    if (carriers.some(({ counts, quiet }) => Math.abs(counts[at] ?? 0) > quiet)) quietSince = at + 1;
    else if (at + 1 - quietSince >= cycle) return quietSince;
  }
  return null;
}
