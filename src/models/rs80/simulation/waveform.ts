import type { RecordedChannel } from '../recorded-values';
import { CHANNELS, LINE_FREQUENCY, PHASE_KEYS } from '../../../waveform/channels';
import type { Readings } from './readings';

/** The course of a fault on the feeder. Times are seconds from the trip. */
export interface Disturbance {
  readonly before: Readings;
  readonly during: Readings;
  /** The phases that a short circuit joins, such as AB. Empty for any other fault. */
  readonly phases: string;
  readonly inception: number;
}

/** Seconds from the trip until the breaker's contacts part. Each arc then lasts to its current's next zero. */
export const BREAKER_TIME = 0.05;
const OFFSET_DECAY = 0.025;
const FIFTH_HARMONIC = 0.02;
const DEGREE = Math.PI / 180;
const OMEGA = 2 * Math.PI * LINE_FREQUENCY;
/** Degrees by which a current lags its voltage. */
const LAG = { load: 25, fault: 70 };
const VOLTAGE_ANGLES = { A: 0, B: -120, C: 120 };

function anglesOf(
  channel: RecordedChannel,
  { phases, during }: Disturbance,
): { load: number; fault: number } {
  if (channel === 'u0') return { load: 180, fault: 180 };
  if (channel === 'i0') return { load: 180, fault: 180 - during.angle };
  const { phase } = CHANNELS[channel];
  const load = VOLTAGE_ANGLES[phase] - LAG.load;
  if (!phases.includes(phase)) return { load, fault: load };
  const healthy = PHASE_KEYS.find((other) => !phases.includes(CHANNELS[other].phase));
  if (phases.length !== 2 || !healthy) return { load, fault: VOLTAGE_ANGLES[phase] - LAG.fault };
  // The two swing towards opposition, as far as still lets the three currents add up to nothing.
  const swing = Math.acos(Math.min(1, during[healthy] / (2 * during[channel] || 1))) / DEGREE - 60;
  return { load, fault: load + (phases.startsWith(phase) ? swing : -swing) };
}

/** The channel's instantaneous value at any time. An inception at Infinity leaves the load alone. */
export function waveOf(channel: RecordedChannel, disturbance: Disturbance): (time: number) => number {
  const { before, during, inception, phases } = disturbance;
  const angles = anglesOf(channel, disturbance);
  const load = (time: number): number => {
    const turn = OMEGA * time + angles.load * DEGREE;
    return Math.SQRT2 * before[channel] * (Math.sin(turn) + FIFTH_HARMONIC * Math.sin(5 * turn));
  };
  if (inception === Infinity) return load;

  const shift = angles.fault * DEGREE;
  const steady = (time: number): number => Math.SQRT2 * during[channel] * Math.sin(OMEGA * time + shift);
  // A current in an inductance cannot jump, so a decaying offset makes up the difference.
  const offset = channel !== 'u0' && phases !== '' ? load(inception) - steady(inception) : 0;
  const end = (Math.ceil((OMEGA * BREAKER_TIME + shift) / Math.PI) * Math.PI - shift) / OMEGA;
  return (time) => {
    if (time < inception) return load(time);
    if (time < end) return steady(time) + offset * Math.exp((inception - time) / OFFSET_DECAY);
    // The busbar stays live, and its 3U0 rings down.
    return channel === 'u0'
      ? load(time) + (steady(time) - load(time)) * Math.exp((end - time) / OFFSET_DECAY)
      : 0;
  };
}
