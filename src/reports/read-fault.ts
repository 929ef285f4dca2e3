import type { Device } from '../device/device';
import type { Identity, Model } from '../device/model';
import type { FaultReporting } from '../device/printing';
import type { DownloadOptions } from '../records/download';
import { readJournal } from '../records/journal';
import { badInput, hasCode, type SubstationError } from '../support/errors';
import { quote } from '../support/format';
import { en, label, type Label } from '../support/label';
import { incidentOf, incidentsIn, type IncidentRecord } from './incidents';
import { readWaveform, type TripWaveform } from './trip-waveform';

export interface FaultOptions extends DownloadOptions {
  /** Of a trip. Another record stands for the trip before it. Default: the newest trip. */
  id?: string;
  /** False saves the download. Default: true. */
  waveform?: boolean;
}

/** All that a device holds about one fault. */
export interface Fault {
  readonly model: Label;
  readonly unit: number;
  readonly identity: Identity;
  readonly isSimulated: boolean;
  /** The host's time. */
  readonly readAt: string;
  /** The record that the report is about, which is one of the steps. */
  readonly main: IncidentRecord;
  readonly steps: readonly IncidentRecord[];
  readonly waveform: TripWaveform;
}

const NOT_ASKED = label('The waveform was not asked for.', 'Осциллограмма не запрашивалась.');

export const reportingOf = ({ journals }: Pick<Model, 'journals'>): FaultReporting | undefined =>
  journals?.faults?.reporting;

/** The archives that hold faults of one unit. Each finds a fault by the id of a record, and does not reject. */
export class FaultSources extends Set<(id: string, waveform: boolean) => Promise<Fault | undefined>> {
  static of(device: Device): FaultSources {
    return device.shared.part(FaultSources);
  }

  /** One with its waveform, if any has that. */
  async find(id: string, waveform: boolean): Promise<Fault | undefined> {
    const found = await Promise.all([...this].map((source) => source(id, waveform)));
    return found.find(hasWaveform) ?? found.find(Boolean);
  }
}

const hasWaveform = (fault: Fault | undefined): fault is Fault =>
  fault !== undefined && !('missing' in fault.waveform);

/**
 * Only reads. What the relay no longer holds, or cannot give now, comes from a history that it is wired to.
 * Throws BAD_INPUT if neither has such a fault.
 */
export async function readFault(device: Device, options: FaultOptions = {}): Promise<Fault> {
  const { id, waveform = true, signal = device.closed, onProgress } = options;
  const reporting = reportingOf(device.model);
  if (!reporting) {
    const { title } = device.model;
    throw badInput(en`A ${title} has no fault report.`.ru`Для ${title} протокол аварии не составляется.`);
  }
  const sources = FaultSources.of(device);
  const { otherTrips, ...fault } = await readRecords(device, reporting, id, signal).catch(
    async (error: unknown) => {
      const kept =
        id === undefined || hasCode(error, 'CLOSED') ? undefined : await sources.find(id, waveform);
      if (kept) return { ...kept, otherTrips: undefined };
      throw error;
    },
  );
  if (!waveform) return { ...fault, waveform: { missing: NOT_ASKED } };
  if (!otherTrips) return fault as Fault;
  const kept = await sources.find(fault.main.id, true);
  return {
    ...fault,
    // The relay may have overwritten the beginning of the fault.
    ...(kept && kept.steps.length > fault.steps.length && { main: kept.main, steps: kept.steps }),
    waveform: hasWaveform(kept)
      ? kept.waveform
      : await readWaveform(device, fault.main, otherTrips, { signal, onProgress }),
  };
}

async function readRecords(
  device: Device,
  reporting: FaultReporting,
  id: string | undefined,
  signal: AbortSignal,
): Promise<Omit<Fault, 'waveform'> & { otherTrips: IncidentRecord[] }> {
  const { model, unit, bus } = device;
  const identity = await device.identify();
  const readAt = bus.config.timezone.format(bus.clock.epoch());
  const records = await readJournal(device, 'faults', { signal });
  const askedId = id ?? records.findLast((record) => reporting.accountOf(record).isTrip)?.id;
  const incident = incidentOf(incidentsIn(records, reporting), askedId);
  if (!incident) throw noSuchFault(id);
  return { model: model.title, unit, identity, isSimulated: bus.isSimulated, readAt, ...incident };
}

function noSuchFault(id: string | undefined): SubstationError {
  const message =
    id === undefined
      ? label(
          'The fault journal holds no trip, so there is nothing to report.',
          'В журнале аварий нет срабатываний, поэтому протокол составить не из чего.',
        )
      : en`The fault journal holds no record ${quote(id)}. Newer records may have replaced it. Read the journal again, or ask for the newest trip.`
          .ru`В журнале аварий нет записи ${quote(id)}. Возможно, её вытеснили более новые. Прочитайте журнал заново или запросите последнее срабатывание.`;
  return badInput(message, { brief: label('no such fault', 'нет такой аварии') });
}
