import type { Device } from '../device/device';
import type { Identity, Model } from '../device/model';
import type { FaultReporting } from '../device/printing';
import type { DownloadOptions } from '../records/download';
import { readJournal } from '../records/journal';
import { badInput, type SubstationError } from '../support/errors';
import { quote } from '../support/format';
import { en, label, type Label } from '../support/label';
import { incidentsIn, type IncidentRecord } from './incidents';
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

export const reportingOf = ({ journals }: Model): FaultReporting | undefined => journals?.faults?.reporting;

/** Only reads. Throws BAD_INPUT if the journal has no such fault. */
export async function readFault(device: Device, options: FaultOptions = {}): Promise<Fault> {
  const { id, waveform = true, signal = device.closed, onProgress } = options;
  const { model, unit, bus } = device;
  const reporting = reportingOf(model);
  if (!reporting)
    throw badInput(
      en`A ${model.title} has no fault report.`.ru`Для ${model.title} протокол аварии не составляется.`,
    );

  const identity = await device.identify();
  const readAt = bus.config.timezone.format(bus.clock.epoch());
  const records = await readJournal(device, 'faults', { signal });
  const incidents = incidentsIn(records, reporting);
  const askedId = id ?? records.findLast((record) => reporting.accountOf(record).isTrip)?.id;
  const steps = incidents.find((incident) => incident.some((step) => step.id === askedId)) ?? [];
  const at = steps.findIndex((step) => step.id === askedId);
  const main = steps.slice(0, at + 1).findLast(isTrip) ?? steps.find(isTrip) ?? steps[at];
  if (!main) throw noSuchFault(id);
  const otherTrips = incidents.flatMap((incident) => (incident === steps ? [] : incident.filter(isTrip)));
  return {
    ...{ model: model.title, unit, identity, isSimulated: bus.isSimulated, readAt, main, steps },
    waveform: waveform
      ? await readWaveform(device, main, otherTrips, { signal, onProgress })
      : { missing: NOT_ASKED },
  };
}

const isTrip = (step: IncidentRecord): boolean => step.isTrip;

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
