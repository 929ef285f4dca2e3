import type { FaultAccount, FaultReporting } from '../device/printing';
import type { JournalRecord } from '../records/journal';
import type { Label } from '../support/label';

export interface WordedAccount extends FaultAccount {
  /** The inputs and relays that were on, in words. Default: their names. */
  readonly signals?: readonly Label[];
}

/** A record of the journal, and what it says. */
export interface IncidentRecord extends WordedAccount {
  readonly id: string;
  readonly time: string | null;
}

/** NaN if either is unknown. */
export const secondsBetween = (from: string | null, to: string | null): number =>
  (Date.parse(to ?? '') - Date.parse(from ?? '')) / 1000;

/** A journal, oldest first, cut into faults: each a trip with all that followed from it. */
export function incidentsIn(
  records: readonly JournalRecord[],
  reporting: FaultReporting,
): IncidentRecord[][] {
  const incidents: JournalRecord[][] = [];
  // Times cannot be compared across a step back of the relay's clock.
  let firstComparable = 0;
  records.forEach((record, index) => {
    const since = (earlier?: JournalRecord): number => secondsBetween(earlier?.time ?? null, record.time);
    if (!(since(records[index - 1]) >= 0)) firstComparable = incidents.length;
    // Another fault may come between a reclosure and its outcome.
    const depth = reporting.accountOf(record).isReclosure ? Infinity : 1;
    const own = incidents
      .slice(Math.max(firstComparable, incidents.length - depth))
      .findLast((incident) => reporting.continues(incident, record, since(incident.at(-1))));
    if (own) own.push(record);
    else incidents.push([record]);
  });
  return incidents.map((incident) =>
    incident.map((record) => ({ id: record.id, time: record.time, ...reporting.accountOf(record) })),
  );
}

/** A record's fault, and the trips of all others. `main` is the record if it is a trip, and else the trip before. */
export function incidentOf(
  incidents: readonly (readonly IncidentRecord[])[],
  id: string | undefined,
): { main: IncidentRecord; steps: readonly IncidentRecord[]; otherTrips: IncidentRecord[] } | undefined {
  const steps = incidents.find((incident) => incident.some((step) => step.id === id)) ?? [];
  const at = steps.findIndex((step) => step.id === id);
  const main = steps.slice(0, at + 1).findLast(isTrip) ?? steps.find(isTrip) ?? steps[at];
  const otherTrips = incidents.flatMap((incident) => (incident === steps ? [] : incident.filter(isTrip)));
  return main && { main, steps, otherTrips };
}

const isTrip = (step: IncidentRecord): boolean => step.isTrip;
