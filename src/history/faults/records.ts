// Fault records on their way into the archive, and out of it as faults.
import { meaningsOf } from '../../device/journal';
import { findModel } from '../../device/known-models';
import type { Model } from '../../device/model';
import type { JournalRecord } from '../../records/journal';
import { incidentsIn, type IncidentRecord } from '../../reports/incidents';
import { reportingOf } from '../../reports/read-fault';
import { label } from '../../support/label';
import type { Steps } from '../../support/steps';
import type { Incident, Period } from '../types';
import type { KeptRecord, NewRecord } from './entries';

export const JOURNAL = 'faults';

/** Also of an id that has a relay's id after it. */
export const keyOf = (id: string): string => /-([0-9a-f]{16}(?:-\d+)?)(?:@|$)/.exec(id)?.[1] ?? id;

/** Throws if a flow has taken away what the model needs. */
export function newRecordOf(model: Model, record: JournalRecord): NewRecord {
  const { isTrip = false } = reportingOf(model)?.accountOf(record) ?? {};
  const time = Date.parse(record.time ?? '');
  return {
    ...{ id: record.id, key: keyOf(record.id), time: Number.isNaN(time) ? null : time },
    ...{ isTrip, type: String(meaningsOf(model, JOURNAL, record)[0]?.value) },
    ...{ isUnread: false, json: JSON.stringify(record) },
  };
}

export const recordIn = ({ json }: Pick<KeptRecord, 'json'>): JournalRecord =>
  JSON.parse(json) as JournalRecord;

/** All that the polls tell of a trip is its name. */
function unreadTrip(kept: KeptRecord): IncidentRecord {
  const none = { ia: null, ib: null, ic: null, i0: null, u0: null };
  return {
    ...{ id: kept.id, time: null, label: label(recordIn(kept).label), isTrip: true, isReclosure: false },
    ...{ phases: [], values: { primary: none, secondary: none }, pickup: { primary: null, secondary: null } },
    ...{ delay: null, operateTime: null, curve: null, inputs: null, relays: null },
  };
}

/** The records of one relay, cut into faults. Their ids are those of `KeptRecord`. */
export function incidentsOf(records: readonly KeptRecord[]): IncidentRecord[][] {
  const read = [...new Set(records.map(({ model }) => model))].flatMap((model) => {
    const reporting = reportingOf(findModel(model) ?? {});
    const own = records.filter((kept) => kept.model === model && !kept.isUnread);
    const journal = own.map((kept) => ({ ...recordIn(kept), id: kept.id }));
    return reporting ? incidentsIn(journal, reporting) : [];
  });
  return [...read, ...records.filter(({ isUnread }) => isUnread).map((kept) => [unreadTrip(kept)])];
}

/** Those with a trip in the period, oldest first. */
export function* incidentsWithin(records: readonly KeptRecord[], { from, to }: Period): Steps<Incident[]> {
  const byDevice = new Map<string, KeptRecord[]>();
  for (const kept of records) {
    if (!byDevice.get(kept.device)?.push(kept)) byDevice.set(kept.device, [kept]);
  }
  const found: Incident[] = [];
  for (const [device, own] of byDevice) {
    yield;
    const times = new Map(own.map(({ id, at }) => [id, at]));
    for (const steps of incidentsOf(own)) {
      const trips = steps.flatMap(({ id, isTrip }) => (isTrip ? { id, time: times.get(id) ?? NaN } : []));
      if (!trips.some(({ time }) => time >= from && time < to)) continue;
      const after = steps.slice(steps.findLastIndex(({ isTrip }) => isTrip));
      // A reclosure has held until a record says otherwise. Its success is recorded much later.
      const hasHeld = !!after.at(-1)?.reclosure || after.some(({ reclosure }) => reclosure === 'held');
      const made = hasHeld ? after.findLast(({ reclosure }) => reclosure === 'made') : undefined;
      found.push({ device, trips, reclosedAt: times.get(made?.id ?? '') ?? null });
    }
  }
  return found.sort((one, other) => (one.trips[0]?.time ?? 0) - (other.trips[0]?.time ?? 0));
}
