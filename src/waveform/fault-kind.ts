// What kind of fault one cycle shows. Null stands for what it cannot tell.
import type { Recording } from './recording';
import { PHASE_KEYS, type Channel } from './channels';
import { NOISE, riseOf, type Meter } from './meter';
import { distortion, symmetricalComponents } from './phasors';

export type PhaseKey = (typeof PHASE_KEYS)[number];

export interface FaultKind {
  readonly faulted: readonly PhaseKey[] | null;
  readonly earth: boolean | null;
  readonly saturated: readonly Channel[];
}

/** The first samples of the cycles to compare, and which kind of stage saw the fault. */
export interface Cycles {
  readonly before: number | null;
  readonly during: number;
  readonly seenBy: 'phase' | 'earth' | undefined;
}

/** A phase is faulted if its rise is at least this share of the greatest. */
const FAULTED_RISE = 0.4;
/** With no load to compare with: shares of the greatest current. Between the two, a phase may be either. */
const LEVELS = { healthy: 0.6, faulted: 0.8 };
/** The most negative sequence in a three-phase fault, as a share of the positive. */
const BALANCED = 0.1;
/** 3I0 as a share of the phase current. Unequal CTs alone can cause up to `error`. */
const RESIDUALS = { error: 0.05, earthFault: 0.1, plain: 0.3 };
/** Secondary volts of 3U0 that no healthy network has. */
const EARTH_FAULT_VOLTAGE = 15;
/** A saturating CT distorts its current by more than this share. */
const DISTORTED = 0.15;

export function kindOf(recording: Recording, meter: Meter, cycles: Cycles): FaultKind {
  const { before, during, seenBy } = cycles;
  const level = (channel: Channel, from: number | null): number =>
    from === null ? 0 : meter.phasor(channel, from).magnitude;
  const rise = (channel: Channel): number => riseOf(level(channel, during), level(channel, before));
  const isDistorted = (channel: Channel): boolean =>
    rise(channel) > 10 * NOISE && distortion(meter.cycleAt(channel, during)) > DISTORTED;

  const saturated = seenBy === 'earth' && before === null ? [] : PHASE_KEYS.filter(isDistorted);
  const greatest = Math.max(...PHASE_KEYS.map(rise));
  const { positive, negative, zero } = symmetricalComponents(
    meter.phasor('ia', during),
    meter.phasor('ib', during),
    meter.phasor('ic', during),
  );
  const { twoPhase, calculated } = recording.header;

  function faultedPhases(): PhaseKey[] | null {
    const above = (share: number): PhaseKey[] =>
      PHASE_KEYS.filter((key) => saturated.includes(key) || rise(key) >= share * greatest);
    if (greatest === 0) return seenBy === 'phase' ? null : [];
    if (before === null && seenBy === 'earth') return [];
    if (twoPhase && calculated.ib !== true) return null;
    if (PHASE_KEYS.some((key) => level(key, before) > NOISE)) return above(FAULTED_RISE);
    const faulted = above(LEVELS.faulted);
    const isBalanced = saturated.length > 0 || negative.magnitude < BALANCED * positive.magnitude;
    return faulted.length === above(LEVELS.healthy).length && (faulted.length < 3 || isBalanced)
      ? faulted
      : null;
  }

  function isToEarth(faulted: readonly PhaseKey[] | null): boolean | null {
    const { ia, i0, u0 } = recording.analog;
    if (rise('u0') * (u0.step ?? 0) > EARTH_FAULT_VOLTAGE && rise('i0') > 0) return true;
    // A saturated CT makes a residual current of its own.
    if (saturated.length > 0) return null;
    if (seenBy === 'earth') return true;
    if (greatest === 0) return rise('i0') > 0;
    const toPhaseCounts = ((i0.step ?? 0) * (i0.ratio ?? 0)) / ((ia.step ?? 1) * (ia.ratio ?? 1));
    const greatestLevel = Math.max(...PHASE_KEYS.map((key) => level(key, during)));
    const share = (rise('i0') * toPhaseCounts) / greatestLevel;
    if (share > RESIDUALS.earthFault) return true;
    // The phases show a way to earth that 3I0 does not: its CT may be missing.
    if (!twoPhase && 3 * zero.magnitude > RESIDUALS.plain * greatestLevel)
      return faulted?.length === 1 || null;
    return share < RESIDUALS.error ? false : null;
  }

  const faulted = faultedPhases();
  const spoilsI0 = saturated.length > 0 && (calculated.i0 === true || isDistorted('i0'));
  return {
    faulted,
    earth: isToEarth(faulted),
    saturated: spoilsI0 ? [...saturated, 'i0'] : saturated,
  };
}
