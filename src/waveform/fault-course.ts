// The faults in a recording, and the one to describe. Everything here is in samples and counts.
import type { Recording } from './recording';
import { mapInSteps, type Steps } from '../support/steps';
import { PHASE_KEYS, type Channel } from './channels';
import { endOf, inceptionOf, protectionIn, type Protection } from './fault-edges';
import { kindOf, type FaultKind } from './fault-kind';
import { NOISE, riseOf, type Meter } from './meter';

interface Fault extends FaultKind, Protection {
  /** The first sample of the cycle that is measured. */
  readonly during: number | null;
  readonly inception: number | null;
  readonly currentEnd: number | null;
}

export interface FaultCourse extends Fault {
  readonly before: number | null;
  readonly faultCount: number;
}

/** A stretch of raised current: the first samples of its first and last cycles. */
interface Surge {
  readonly first: number;
  last: number;
}

const CURRENTS = [...PHASE_KEYS, 'i0'] as const;
/** Secondary amperes that no load draws: three times the rating of a 5 A CT. */
const BEYOND_LOAD = 15;
/** Cycles within which a relay follows the current. */
const RELAY_LAG = 3;
const NO_CURRENT = {
  faulted: [],
  earth: false,
  saturated: [],
  during: null,
  inception: null,
  currentEnd: null,
};

const seenBy = ({ stage }: Protection): 'phase' | 'earth' | undefined =>
  stage === undefined ? undefined : stage.startsWith('earthFault') ? 'earth' : 'phase';

export function* faultCourseOf(recording: Recording, meter: Meter, tripAt?: number): Steps<FaultCourse> {
  const { cycle, length } = meter;
  const overall = protectionIn(recording.digital, 0, length);
  const acted = seenBy(overall);
  if (length < cycle)
    return { ...overall, ...NO_CURRENT, faulted: null, earth: null, before: null, faultCount: 0 };

  const before = startsWithLoad(recording, meter) ? 0 : null;
  const surges = yield* mapInSteps(yield* surgesIn(meter, before, acted), (surge) => ({
    surge,
    fault: examine(recording, meter, surge, before),
  }));
  const faults = surges.filter(({ fault }) => isFault(recording, meter, fault));
  const { preTrigger, sampleRate } = recording.header;
  const trigger = preTrigger * sampleRate;
  const wanted = tripAt === undefined ? 0 : trigger + tripAt * sampleRate;
  const distance = ({ trip }: Fault): number => Math.abs((trip ?? 0) - wanted);
  const tripped = faults.filter(({ fault }) => fault.hasTripped);
  const main =
    tripped.sort((one, other) => distance(one.fault) - distance(other.fault))[0] ??
    faults.find(({ surge }) => trigger >= surge.first && trigger < surge.last + cycle) ??
    faults[0];
  if (main && (main.fault.hasTripped || !overall.hasTripped))
    return { ...main.fault, before, faultCount: faults.length };

  if (!acted) {
    // A load that grows is no fault, but the time of the step is worth having.
    const isLoaded = PHASE_KEYS.some((key) => meter.level(key, 0) > NOISE);
    const inception = isLoaded ? (surges[0]?.fault.inception ?? null) : null;
    return { ...overall, ...NO_CURRENT, inception, before, faultCount: 0 };
  }
  // A stage acted on a current that did not rise in the recording.
  const during = overall.trip === null ? null : Math.max(0, overall.trip - cycle);
  const kind = acted === 'earth' ? { earth: true } : { faulted: null, earth: null };
  return { ...overall, ...NO_CURRENT, ...kind, during, before, faultCount: faults.length + 1 };
}

function isBeyondLoad({ analog }: Recording, meter: Meter, from: number): boolean {
  return PHASE_KEYS.some((key) => meter.level(key, from) * (analog[key].step ?? 0) > BEYOND_LOAD);
}

function startsWithLoad(recording: Recording, meter: Meter): boolean {
  const { cycle } = meter;
  // A relay takes up to a cycle to pick up, so the fault is older than the pickup.
  if (protectionIn(recording.digital, 0, 2 * cycle).stage !== undefined) return false;
  const isRising = CURRENTS.some((key) => riseOf(meter.level(key, cycle / 4), meter.level(key, 0)) > 0);
  return !isRising && !isBeyondLoad(recording, meter, 0);
}

/** With no load to compare with, a current counts as raised down to about half of its greatest. */
function* surgesIn(meter: Meter, before: number | null, acted: ReturnType<typeof seenBy>): Steps<Surge[]> {
  const hop = meter.cycle / 2;
  const starts = Array.from(
    { length: Math.floor((meter.length - meter.cycle) / hop) + 1 },
    (_, index) => index * hop,
  );
  const channels: readonly Channel[] = before !== null ? CURRENTS : acted === 'earth' ? ['i0'] : PHASE_KEYS;
  const levels = yield* mapInSteps(channels, (channel) => starts.map((from) => meter.level(channel, from)));
  const greatest = levels.flat().reduce((most, level) => Math.max(most, level), 0);
  const surges: Surge[] = [];
  starts.forEach((from, index) => {
    if (!levels.some((own) => riseOf(own[index] ?? 0, before === null ? 0.45 * greatest : (own[0] ?? 0)) > 0))
      return;
    const latest = surges.at(-1);
    if (latest && from - latest.last <= meter.cycle) latest.last = from;
    else surges.push({ first: from, last: from });
  });
  return surges;
}

function examine(recording: Recording, meter: Meter, surge: Surge, firstLoad: number | null): Fault {
  const { cycle } = meter;
  const protection = protectionIn(recording.digital, surge.first, surge.last + RELAY_LAG * cycle);
  const { pickup, trip } = protection;
  const hasRisen = (channel: Channel, from: number, to: number): boolean =>
    riseOf(meter.level(channel, to), meter.level(channel, from)) > 0;

  let before = surge.first >= cycle ? surge.first - cycle : firstLoad;
  const ofPhases = strongestCycle(meter, PHASE_KEYS, surge, trip);
  const phasesRose = PHASE_KEYS.some((key) =>
    before === null ? seenBy(protection) !== 'earth' : hasRisen(key, before, ofPhases),
  );
  const watched = phasesRose ? PHASE_KEYS : (['i0'] as const);
  const strongest = phasesRose ? ofPhases : strongestCycle(meter, watched, surge, trip);
  // The surge may have begun as a load that was switched on before the fault.
  const nearPickup = (pickup ?? 0) - RELAY_LAG * cycle;
  const isQuietNearPickup =
    nearPickup >= surge.first + cycle &&
    protectionIn(recording.digital, surge.first, nearPickup + cycle).stage === undefined;
  if (isQuietNearPickup && watched.some((key) => hasRisen(key, nearPickup, strongest))) before = nearPickup;

  const loadIn = (channel: Channel): number =>
    Math.max(0, ...[before, firstLoad].map((from) => (from === null ? 0 : meter.level(channel, from))));
  const currents = watched.map((channel) => ({
    channel,
    fault: meter.level(channel, strongest),
    load: loadIn(channel),
  }));
  const greatest = Math.max(...currents.map(({ fault, load }) => fault - load));
  const faultChannels = currents.filter(({ fault, load }) => fault - load >= greatest / 2);
  const inception =
    before === null ? null : inceptionOf(meter, faultChannels, before + cycle, strongest + cycle);
  const currentEnd = endOf(meter, faultChannels, strongest);
  // The cycle must lie wholly within the fault, or its edge would pass for distortion.
  const latest = (currentEnd ?? Infinity) - Math.ceil(meter.period);
  const during = Math.max(inception ?? 0, Math.min(strongest, latest));
  const kind = kindOf(recording, meter, { before, during, seenBy: seenBy(protection) });
  return {
    ...protection,
    ...kind,
    saturated: during > latest ? [] : kind.saturated,
    during,
    inception,
    currentEnd,
  };
}

/** Loads draw from all three phases, and not from earth. */
function isFault(recording: Recording, meter: Meter, { stage, faulted, earth, during }: Fault): boolean {
  const isUnbalanced = faulted !== null && faulted.length > 0 && faulted.length < PHASE_KEYS.length;
  const isToEarthAlone = earth === true && faulted?.length === 0;
  return stage !== undefined || isUnbalanced || isToEarthAlone || isBeyondLoad(recording, meter, during ?? 0);
}

/** The cycle that the relay tripped on; or, without a trip or a whole cycle of fault before it, the strongest. */
function strongestCycle(
  meter: Meter,
  channels: readonly Channel[],
  { first, last }: Surge,
  trip: number | null,
): number {
  const { cycle } = meter;
  const traces = channels.map((channel) => meter.counts[channel]);
  const power = (at: number): number =>
    at < first ? 0 : traces.reduce((sum, counts) => sum + (counts[at] ?? 0) ** 2, 0);
  let [best, most, energy] = [first, -1, 0];
  for (let at = first; at < Math.min(last, trip ?? last) + cycle; at++) {
    energy += power(at) - power(at - cycle);
    if (at >= first + cycle - 1 && energy > most) [best, most] = [at - cycle + 1, energy];
  }
  return trip === null ? best : Math.max(best, Math.min(trip, last) - cycle);
}
