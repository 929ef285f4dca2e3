// A page of the newest trips, for a list on a screen.
import type { JournalRecord } from '../../records/journal';
import type { Label } from '../../support/label';
import type { Period } from '../types';
import type { KeptRecord } from './entries';
import { incidentsOf, recordIn } from './records';

export interface PageQuery {
  /** The simulator's trips are listed only for a relay that is simulated now. */
  readonly relays: readonly { readonly id: string; readonly isSimulated: boolean }[];
  /** The id of the last trip on the page before. */
  readonly before?: string;
  /** By the host's clock. */
  readonly period?: Period;
  readonly count: number;
}

export interface StoredTrip {
  /** The trip, and then the next few records of its relay. */
  readonly records: KeptRecord[];
  readonly isSimulated: boolean;
  readonly hasWaveform: boolean;
}

export interface ListedTrip extends Pick<KeptRecord, 'id' | 'device' | 'model' | 'at' | 'isUnread'> {
  readonly record: JournalRecord;
  readonly cause: Label | undefined;
  /** The steps of its fault that follow, up to the next trip. */
  readonly later: Label[];
  readonly isSimulated: boolean;
  readonly waveform: 'kept' | 'reading' | 'none';
}

/** @param mayCome whether that relay's recording of this time may still be fetched */
export function listedTrips(
  trips: readonly StoredTrip[],
  mayCome: (device: string, time: string | null) => boolean,
): ListedTrip[] {
  return trips.flatMap(({ records, isSimulated, hasWaveform }) => {
    const [kept] = records;
    if (!kept) return [];
    const { id, device, model, at, isUnread } = kept;
    const record = recordIn(kept);
    const [trip, ...rest] = incidentsOf(records).find(([first]) => first?.id === id) ?? [];
    const end = rest.findIndex(({ isTrip }) => isTrip);
    const isComing = kept.recording === null && mayCome(device, record.time);
    return {
      ...{ id, device, model, at, isUnread, record, isSimulated, cause: trip?.label },
      later: rest.slice(0, end < 0 ? undefined : end).map(({ label }) => label),
      waveform: hasWaveform ? 'kept' : isComing ? 'reading' : 'none',
    };
  });
}
