import type { Device } from '../device/device';
import { badInput } from '../support/errors';
import { en, type Language } from '../support/label';
import { inTurns } from '../support/steps';
import type { Recording, RecordingHeader } from '../waveform/recording';
import { Download, headerOf, oscillographOf, type DownloadOptions } from './download';
import { List } from './list';
import { decodeRecording, UnitRecordings } from './transfers';

export type ListedOscillogram = { slot: number } & RecordingHeader;

/** Throws BAD_CONFIG. */
export function slotsOf(device: Device): List {
  return new List(device, 'oscillograms', oscillographOf(device).slots);
}

/** By slot, so the newest comes first. */
export async function listOscillograms(
  device: Device,
  { signal, language }: Omit<DownloadOptions, 'onProgress'> = {},
): Promise<ListedOscillogram[]> {
  return listWith(slotsOf(device), signal, language);
}

/** The recording that is in that slot now, even if it moves on meanwhile. */
export async function downloadOscillogram(
  device: Device,
  slot: number,
  options: DownloadOptions = {},
): Promise<Recording> {
  return (await findWith(slotsOf(device), slot, options.signal)).run(options);
}

/** Undefined if neither the relay nor an archive holds it. */
export async function downloadById(
  device: Device,
  id: string,
  options: DownloadOptions,
): Promise<Recording | undefined> {
  const list = slotsOf(device);
  const listed = (await listWith(list, options.signal)).find((header) => header.id === id);
  if (listed) return downloadOf(list, listed.slot).run(options);
  const { timezone, language } = device.bus.config;
  const kept = await UnitRecordings.of(device).archived(id);
  return (
    kept && inTurns(decodeRecording(kept, oscillographOf(device), timezone, options.language ?? language))
  );
}

export async function listWith(
  list: List,
  signal?: AbortSignal,
  language?: Language,
): Promise<ListedOscillogram[]> {
  const { listing } = await list.update(list.reader('bulk', signal));
  return listing.entries.flatMap((entry, index) =>
    entry.content ? [{ slot: index + 1, ...headerOf(list, entry, language) }] : [],
  );
}

export async function findWith(list: List, slot: number, signal?: AbortSignal): Promise<Download> {
  await list.update(list.reader('bulk', signal));
  return downloadOf(list, slot);
}

/** Of the recording that was in that slot when the list was read. */
export function downloadOf(list: List, slot: number, isFresh?: boolean): Download {
  const entries = list.listing?.entries ?? [];
  const entry = entries[slot - 1];
  if (entry?.content) return new Download(list.copy(), entry, isFresh);
  throw badInput(
    en`"slot" ${slot} is empty: the relay holds ${entries.length} oscillograms. The list command shows them.`
      .ru`Ячейка "slot" ${slot} пуста: осциллограмм в реле — ${entries.length}. Их показывает команда list.`,
  );
}
