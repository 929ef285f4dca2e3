import type { Device } from '../device/device';
import type { Identity, Model } from '../device/model';
import type { FaultAccount, FaultReporting } from '../device/printing';
import type { DownloadOptions } from '../records/download';
import { readJournal, type JournalRecord } from '../records/journal';
import { downloadOscillogram, listOscillograms } from '../records/oscillograms';
import { badInput, hasCode, SubstationError } from '../support/errors';
import { quote } from '../support/format';
import { en, label, type Label } from '../support/label';
import type { Recording, RecordingHeader } from '../waveform/recording';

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
    en`The waveform could not be read: ${brief}.`.ru`Осциллограмму не удалось прочитать: ${brief}.`,
};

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
  return badInput(message, { brief: label('no such fault', 'нет такой аварии') });
}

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
function incidentsIn(records: readonly JournalRecord[], reporting: FaultReporting): IncidentRecord[][] {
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
function recordingOf<T extends RecordingHeader>(trip: IncidentRecord, headers: readonly T[]): T | undefined {
  const distance = ({ time }: T): number => Math.abs(secondsBetween(time, trip.time));
  const showsIt = ({ time, start, sampleCount, sampleRate }: T): boolean =>
    secondsBetween(start, trip.time) >= 0 &&
    (secondsBetween(start, trip.time) <= sampleCount / sampleRate ||
      secondsBetween(time, trip.time) <= (trip.operateTime ?? 0) + TOLERANCE);
  return headers.filter(showsIt).sort((one, other) => distance(one) - distance(other))[0];
}
