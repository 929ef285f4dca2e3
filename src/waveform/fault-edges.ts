// Where a fault begins and ends, in samples: by its current, and by the relay's signals.
import type { DigitalTrace } from './recording';
import type { Channel } from './channels';
import { NOISE, type Meter } from './meter';

/** A channel that carries the fault current, with its RMS in the fault and under load. */
export interface FaultChannel {
  readonly channel: Channel;
  readonly fault: number;
  readonly load: number;
}

export interface Protection {
  readonly stage: string | undefined;
  readonly hasTripped: boolean;
  /** Null also where the signal was on already. */
  readonly pickup: number | null;
  readonly trip: number | null;
}

/** Of the fault current's amplitude: a departure that marks its start, and the level under which it has ended. */
const EDGE_SHARE = 0.1;
const ABOVE_LOAD = 1.2;

/** The first sample that departs from the cycle before it. */
export function inceptionOf(
  meter: Meter,
  faultChannels: readonly FaultChannel[],
  from: number,
  to: number,
): number | null {
  for (let at = Math.max(from, Math.ceil(meter.period)); at < to; at++) {
    const departs = ({ channel, fault, load }: FaultChannel): boolean =>
      Math.abs(meter.valueAt(channel, at) - meter.valueAt(channel, at - meter.period)) >
      Math.max(NOISE, EDGE_SHARE * Math.SQRT2 * Math.max(fault - load, load));
    if (faultChannels.some(departs)) return at;
  }
  return null;
}

/** The first sample from which the fault current stays away for a whole cycle. */
export function endOf(meter: Meter, faultChannels: readonly FaultChannel[], from: number): number | null {
  const limits = faultChannels.map(({ channel, fault, load }) => ({
    counts: meter.counts[channel],
    quiet: Math.SQRT2 * Math.max(EDGE_SHARE * fault, ABOVE_LOAD * load),
  }));
  for (let at = from, quietSince = from; at < meter.length; at++) {
    if (limits.some(({ counts, quiet }) => Math.abs(counts[at] ?? 0) > quiet)) quietSince = at + 1;
    else if (at + 1 - quietSince >= meter.cycle) return quietSince;
  }
  return null;
}

/** The stage that tripped first in these samples, or else picked up first. */
export function protectionIn(digital: readonly DigitalTrace[], from: number, to: number): Protection {
  const earliest = (group: string): { stage: string; at: number } | undefined =>
    digital
      .filter(({ point }) => point.startsWith(group))
      .map(({ point, states }) => ({
        stage: point.slice(group.length),
        at: states.subarray(from, to).indexOf(1),
      }))
      .filter(({ at }) => at !== -1)
      .sort((a, b) => a.at - b.at)[0];
  const tripped = earliest('trip.');
  const { stage, at = 0 } = tripped ?? earliest('pickup.') ?? {};
  const states = digital.find(({ point }) => point === `pickup.${stage ?? ''}`)?.states.subarray(from, to);
  const lastOn = states?.lastIndexOf(1, at) ?? -1;
  const lastOff = lastOn === -1 ? -1 : (states?.lastIndexOf(0, lastOn) ?? -1);
  return {
    stage,
    hasTripped: tripped !== undefined,
    pickup: lastOff === -1 ? null : from + lastOff + 1,
    trip: tripped?.at ? from + tripped.at : null,
  };
}
