import type { Device } from '../device/device';
import type { Identity, Model } from '../device/model';
import type { FaultReporting } from '../device/printing';
import type { DownloadOptions } from '../records/download';
import { readJournal } from '../records/journal';
import { downloadOscillogram, listOscillograms } from '../records/oscillograms';
import { hasCode, SubstationError } from '../support/errors';
import { quote } from '../support/format';
import { en, label, type Label } from '../support/label';
import type { Recording } from '../waveform/recording';
import { incidentsIn, recordingOf, type IncidentRecord } from './incident';

export interface FaultOptions extends DownloadOptions {
  /** Of any record of the fault. Default: the newest trip. */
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
  /** The recording, or why there is none. */
  readonly waveform: Recording | { readonly missing: Label };
}

const NO_WAVEFORM = {
  notAsked: label('The waveform was not asked for.', 'Осциллограмма не запрашивалась.'),
  notHeld: label('The relay holds no waveform of this fault.', 'В устройстве нет осциллограммы этой аварии.'),
  failed: ({ brief }: SubstationError) =>
    label(
      `The waveform could not be read: ${brief['en-US']}.`,
      `Осциллограмму не удалось прочитать: ${brief.ru}.`,
    ),
};

export const reportingOf = ({ journals }: Model): FaultReporting | undefined => journals?.faults?.reporting;

/** Only reads. Throws BAD_INPUT if the journal has no such fault. */
export async function readFault(device: Device, options: FaultOptions = {}): Promise<Fault> {
  const { id, waveform = true, signal = device.closed, onProgress } = options;
  const { model, unit, bus } = device;
  const reporting = reportingOf(model);
  if (!reporting)
    throw new SubstationError(
      'BAD_INPUT',
      en`A ${model.title} has no fault report.`.ru`Для ${model.title} протокол аварии не составляется.`,
    );

  const identity = await device.identify();
  const readAt = bus.config.timezone.format(bus.clock.epoch());
  const incidents = incidentsIn(await readJournal(device, 'faults', { signal }), reporting);
  const isWanted = (step: IncidentRecord): boolean => (id === undefined ? step.isTrip : step.id === id);
  const steps = incidents.findLast((incident) => incident.some(isWanted)) ?? [];
  const asked = steps.find(isWanted);
  if (!asked) throw noSuchFault(id);
  const main = asked.isTrip ? asked : (steps.find(({ isTrip }) => isTrip) ?? asked);
  return {
    ...{ model: model.title, unit, identity, isSimulated: bus.isSimulated, readAt, main, steps },
    waveform: waveform
      ? await waveformOf(device, main, { signal, onProgress })
      : { missing: NO_WAVEFORM.notAsked },
  };
}

/** A waveform that cannot be had must not cost the rest of the report. */
async function waveformOf(
  device: Device,
  trip: IncidentRecord,
  options: DownloadOptions,
): Promise<Fault['waveform']> {
  try {
    for (;;) {
      const wanted = recordingOf(trip, await listOscillograms(device, options));
      if (!wanted) return { missing: NO_WAVEFORM.notHeld };
      const recording = await downloadOscillogram(device, wanted.slot, options);
      // Otherwise a newer recording has just shifted the slots, which soon pushes this one out.
      if (recording.header.time === wanted.time) return recording;
    }
  } catch (error) {
    if (!(error instanceof SubstationError) || hasCode(error, 'CLOSED')) throw error;
    return { missing: NO_WAVEFORM.failed(error) };
  }
}

function noSuchFault(id: string | undefined): SubstationError {
  const message =
    id === undefined
      ? label(
          'The fault journal holds no trip, so there is nothing to report.',
          'В журнале аварий нет срабатываний, поэтому протокол составить не из чего.',
        )
      : en`The fault journal holds no record with the "id" ${quote(id)}. Leave it out for the newest trip.`
          .ru`В журнале аварий нет записи с "id" ${quote(id)}. Для последнего срабатывания не задавайте его.`;
  return new SubstationError('BAD_INPUT', message, { brief: label('no such fault', 'нет такой аварии') });
}
