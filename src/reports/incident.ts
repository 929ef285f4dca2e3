// Which records and which recording belong to one fault.
import type { FaultAccount, FaultReporting } from '../device/printing';
import type { JournalRecord } from '../records/journal';
import type { RecordingHeader } from '../waveform/recording';

/** A record of the journal, and what it says. */
export interface IncidentRecord extends FaultAccount {
  readonly id: string;
  readonly time: string | null;
}

/** Seconds by which the times of a record and a recording of the same moment may differ. */
export const TOLERANCE = 0.1;

/** NaN if either is unknown. */
export const secondsBetween = (from: string | null, to: string | null): number =>
  (Date.parse(to ?? '') - Date.parse(from ?? '')) / 1000;

/** A journal, oldest first, cut into faults: each a trip with all that followed from it. */
export function incidentsIn(
  records: readonly JournalRecord[],
  reporting: FaultReporting,
): IncidentRecord[][] {
  const incidents: JournalRecord[][] = [];
  for (const record of records) {
    const latest = incidents.at(-1) ?? [];
    const seconds = secondsBetween(latest.at(-1)?.time ?? null, record.time);
    if (seconds >= 0 && reporting.continues(latest, record, seconds)) latest.push(record);
    else incidents.push([record]);
  }
  return incidents.map((incident) =>
    incident.map((record) => ({ id: record.id, time: record.time, ...reporting.accountOf(record) })),
  );
}

/** Of those that began between the pickup and the trip, or ran during the trip: the one triggered nearest to it. */
export function recordingOf<T extends RecordingHeader>(
  trip: IncidentRecord,
  headers: readonly T[],
): T | undefined {
  const distance = ({ time }: T): number => Math.abs(secondsBetween(time, trip.time));
  const showsIt = ({ time, start, sampleCount, sampleRate }: T): boolean =>
    secondsBetween(start, trip.time) >= 0 &&
    (secondsBetween(start, trip.time) <= sampleCount / sampleRate ||
      secondsBetween(time, trip.time) <= (trip.operateTime ?? 0) + TOLERANCE);
  return headers.filter(showsIt).sort((one, other) => distance(one) - distance(other))[0];
}
