// Joins what the polls saw of a bay with what the journals tell.
import { SECOND } from '../trends/bucket';
import type { Incident, KeptBay, Period } from '../types';
import type { Loss, Timeline } from './losses';
import { distance, holds } from './periods';

export interface Interruption {
  readonly time: number;
  readonly isAfterTrip: boolean;
  readonly off: readonly Period[];
}

/** A poll sees an opening late, and a relay's clock is not the host's. */
const TRIP_TO_POLL = 30 * SECOND;
const CLOCK_ERROR = 2 * SECOND;
/** Milliseconds. Trips that are closer are two stages that opened the breaker once. */
const SHORTEST_RECLOSURE = 200;

const firstTripOf = ({ trips }: Incident): number => trips[0]?.time ?? NaN;
const tripsSpan = (incident: Incident): Period => ({
  from: firstTripOf(incident),
  to: incident.trips.at(-1)?.time ?? NaN,
});
const openingsOf = ({ trips }: Incident): number[] =>
  trips
    .map(({ time }) => time)
    .filter((time, index) => time - (trips[index - 1]?.time ?? -Infinity) >= SHORTEST_RECLOSURE);
const hasReclosed = (incident: Incident): boolean =>
  incident.reclosedAt !== null || openingsOf(incident).length > 1;

export const isAt = (stretches: readonly Period[], time: number): boolean =>
  stretches.some((stretch) => holds(stretch, time));

/** The losses that each incident caused: the nearest, and no more than it has trips. */
function causedBy(incidents: readonly Incident[], losses: readonly Loss[]): Map<Incident, Loss[]> {
  const pairs = incidents.flatMap((incident) => {
    const span = tripsSpan(incident);
    const latest = (incident.reclosedAt ?? Infinity) + CLOCK_ERROR;
    return losses
      .filter(({ began, wasOn }) => {
        if (!wasOn) return incident.reclosedAt === null && span.from <= began.to + CLOCK_ERROR;
        // What was found open after an outage is not from a trip that was reclosed during it.
        return began.to <= latest && distance(began, span) <= TRIP_TO_POLL;
      })
      .map((loss) => ({ incident, loss, away: distance({ from: loss.began.to, to: loss.began.to }, span) }));
  });
  const caused = new Map(incidents.map((incident): [Incident, Loss[]] => [incident, []]));
  const taken = new Set<Loss>();
  for (const { incident, loss } of pairs.sort((a, b) => a.away - b.away)) {
    const own = caused.get(incident) ?? [];
    if (taken.has(loss) || own.length >= openingsOf(incident).length) continue;
    own.push(loss);
    taken.add(loss);
  }
  return caused;
}

/**
 * Whether the breaker opened, though no poll saw it. It did not if it was open already, or if it stayed closed
 * and no reclosure is recorded, as with a stage that only signals.
 */
function openedUnseen(incident: Incident, { on, known }: Timeline): boolean {
  const time = firstTripOf(incident);
  return isAt(on, time) ? hasReclosed(incident) : !isAt(known, time);
}

function joined(incident: Incident, losses: readonly Loss[]): Interruption {
  const { from, to } = tripsSpan(incident);
  const off = [{ from, to: incident.reclosedAt ?? to }, ...losses.flatMap((loss) => loss.off)];
  return { time: from, isAfterTrip: true, off };
}

/** The incidents of the bays that may feed a bay. */
export interface Upstream {
  readonly incidents: readonly Incident[];
  /** Whether the bay then had no other supply than through this relay's breaker. */
  readonly dependedOn: (relay: string, time: number) => boolean;
}

/** Whether closed ones of these incomers and couplers supply a section. */
export function isFed(
  section: string | undefined,
  bays: readonly KeptBay[],
  isClosed: (bay: KeptBay) => boolean,
): boolean {
  const reached = new Set([section]);
  for (const one of reached)
    for (const bay of bays) {
      const ends = bay.kind === 'coupler' ? [bay.section, bay.toSection] : [bay.section];
      if (!ends.includes(one) || !isClosed(bay)) continue;
      if (bay.kind === 'incomer') return true;
      for (const end of ends) reached.add(end);
    }
  return false;
}

export function interruptionsOf(
  timeline: Timeline,
  own: readonly Incident[],
  { incidents, dependedOn }: Upstream,
): Interruption[] {
  const interruptions: Interruption[] = [];
  const rest = new Set(timeline.losses);
  const add = (incident: Incident, losses: readonly Loss[]): void => {
    interruptions.push(joined(incident, losses));
    for (const loss of losses) rest.delete(loss);
  };
  for (const [incident, losses] of causedBy(own, timeline.losses))
    if (losses.length > 0 || openedUnseen(incident, timeline)) add(incident, losses);
  const seen = (): Loss[] => [...rest].filter(({ wasOn }) => wasOn);
  for (const [incident, losses] of causedBy(incidents, seen())) {
    const time = firstTripOf(incident);
    const isCutOff =
      hasReclosed(incident) &&
      dependedOn(incident.device, time) &&
      isAt(timeline.on, time) &&
      !own.some((one) => distance(tripsSpan(one), tripsSpan(incident)) <= CLOCK_ERROR);
    if (losses.length > 0 || isCutOff) add(incident, losses);
  }
  return [...interruptions, ...seen().map(({ began, off }) => ({ time: began.to, isAfterTrip: false, off }))];
}

/** When a breaker opened. */
export function operationsOf(breaker: Timeline, incidents: readonly Incident[]): number[] {
  const times: number[] = [];
  const rest = new Set(breaker.losses.filter(({ wasOn }) => wasOn));
  for (const [incident, losses] of causedBy(incidents, breaker.losses)) {
    if (losses.length > 0 || openedUnseen(incident, breaker)) times.push(...openingsOf(incident));
    for (const loss of losses) rest.delete(loss);
  }
  return [...times, ...[...rest].map(({ began }) => began.to)];
}
