// A row of the fault list, from the history or from a relay's own journal.
import { meaningsOf } from '../../src/device/journal';
import { findModel } from '../../src/device/known-models';
import type { Model } from '../../src/device/model';
import type { ListedTrip } from '../../src/history/faults/newest';
import { rowOf, type JournalRecord } from '../../src/records/journal';
import { reportingOf } from '../../src/reports/read-fault';
import type { Language } from '../../src/support/label';
import type { FaultLine } from './history-protocol';

const CURRENTS = { ia: 'Ia', ib: 'Ib', ic: 'Ic', i0: '3I0' };

/** A relay that the screen shows, or that a bay of its stations names. */
export interface ShownRelay {
  readonly id: string;
  /** Of its bay. */
  readonly name: string;
  readonly isSimulated: boolean;
  readonly isGood: boolean;
}

/** @param model undefined if only the record's name is known */
export function journalLine(record: JournalRecord, model: Model | undefined, relay: ShownRelay): FaultLine {
  const [meaning] = model ? meaningsOf(model, 'faults', record) : [];
  const row = model && rowOf(model, 'faults', record);
  return {
    ...{ id: record.id, device: relay.id, bay: relay.name, time: record.time, cause: record.label },
    ...{ phases: meaning?.phases || null, current: meaning?.current ?? null },
    currents: Object.entries(CURRENTS).flatMap(([key, name]): FaultLine['currents'] =>
      typeof row?.[key] === 'number' ? [[name, row[key]]] : [],
    ),
    ...{
      later: [],
      simulated: relay.isSimulated,
      hasReport: !!model && !!reportingOf(model),
      waveform: null,
    },
  };
}

export function keptLine(trip: ListedTrip, relay: ShownRelay, language: Language): FaultLine {
  const { id, record, waveform } = trip;
  return {
    ...journalLine(record, trip.isUnread ? undefined : findModel(trip.model), relay),
    ...{ id, cause: trip.cause?.[language] ?? record.label, simulated: trip.isSimulated, hasReport: true },
    later: trip.later.map((text) => text[language]),
    waveform: waveform === 'reading' && !relay.isGood ? 'waiting' : waveform,
  };
}
