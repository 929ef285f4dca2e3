import type { Device } from '../device/device';
import type { DownloadOptions } from '../records/download';
import { downloadOf, listWith, slotsOf } from '../records/oscillograms';
import { sleep } from '../support/clock';
import { hasCode, SubstationError } from '../support/errors';
import { en, label, type Label } from '../support/label';
import type { Recording, RecordingHeader } from '../waveform/recording';
import { secondsBetween, type IncidentRecord } from './incidents';

/** The recording, or why there is none. */
export type TripWaveform = Recording | { readonly missing: Label };

/** Seconds by which the times of a record and a recording of the same moment may differ. */
export const TOLERANCE = 0.1;
/** Milliseconds. A relay lists a recording only once it is complete, which is after the trip's record. */
const RECORDING = { takes: 3000, lookEvery: 500 };

const MISSING = {
  notHeld: label('The relay holds no waveform of this fault.', 'В устройстве нет осциллограммы этой аварии.'),
  allNewer: label(
    'The relay holds no waveform of this fault, only later ones. They may have overwritten it.',
    'В устройстве нет осциллограммы этой аварии, есть только более поздние. Возможно, они её вытеснили.',
  ),
  failed: ({ brief }: SubstationError) =>
    en`The waveform could not be read: ${brief}.`.ru`Осциллограмму не удалось прочитать: ${brief}.`,
};

/**
 * A waveform that cannot be had must not cost the rest of the report, so only CLOSED is thrown.
 * @param otherTrips those of other faults
 */
export async function readWaveform(
  device: Device,
  trip: IncidentRecord,
  otherTrips: readonly IncidentRecord[],
  options: DownloadOptions,
): Promise<TripWaveform> {
  const { clock } = device.bus;
  const isLater = ({ time }: RecordingHeader): boolean => secondsBetween(trip.time, time) > 0;
  let completeAt: number | undefined;
  try {
    for (;;) {
      const listedAt = clock.now();
      const slots = slotsOf(device);
      const held = await listWith(slots, options.signal);
      const wanted = recordingOf(trip, otherTrips, held);
      if (wanted) return await downloadOf(slots, wanted.slot).run(options);
      completeAt ??= await whenComplete(device, trip);
      if (listedAt < completeAt) await sleep(clock, RECORDING.lookEvery, options.signal);
      else return { missing: held.length > 0 && held.every(isLater) ? MISSING.allNewer : MISSING.notHeld };
    }
  } catch (error) {
    if (!(error instanceof SubstationError) || hasCode(error, 'CLOSED')) throw error;
    return { missing: MISSING.failed(error) };
  }
}

/** By when the relay lists the trip's recording, as `clock.now()` counts. The relay's own clock dated the trip. */
async function whenComplete(device: Device, trip: IncidentRecord): Promise<number> {
  const { clock } = device.bus;
  const access = device.access({ priority: 'command' });
  const shown = await device.readIfServed(access, device.model.commands.clock?.shown);
  const age = (shown ? Date.parse(shown) : clock.epoch()) - Date.parse(trip.time ?? '');
  return age > -RECORDING.takes ? clock.now() + RECORDING.takes - age : -Infinity;
}

export function isRecordedAt(
  { start, sampleCount, sampleRate }: RecordingHeader,
  time: string | null,
): boolean {
  const seconds = secondsBetween(start, time);
  return seconds >= 0 && seconds <= sampleCount / sampleRate;
}

/** The one triggered nearest to the trip, of those that ran during it; or else of those that its pickup began. */
export function recordingOf<T extends RecordingHeader>(
  trip: IncidentRecord,
  otherTrips: readonly IncidentRecord[],
  headers: readonly T[],
): T | undefined {
  const untilTrip = ({ time }: T): number => secondsBetween(time, trip.time);
  const showsPickup = (header: T): boolean =>
    untilTrip(header) >= 0 &&
    untilTrip(header) <= (trip.operateTime ?? 0) + TOLERANCE &&
    !otherTrips.some(({ time }) => isRecordedAt(header, time));
  const byDistance = headers.toSorted((one, other) => Math.abs(untilTrip(one)) - Math.abs(untilTrip(other)));
  return byDistance.find((header) => isRecordedAt(header, trip.time)) ?? byDistance.find(showsPickup);
}
