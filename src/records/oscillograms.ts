import type { Device } from '../device/device';
import { badInput } from '../support/errors';
import { en, type Language } from '../support/label';
import type { Recording, RecordingHeader } from '../waveform/recording';
import { Download, headerOf, oscillographOf, type DownloadOptions } from './download';
import { List } from './list';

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

export async function listWith(
  list: List,
  signal?: AbortSignal,
  language?: Language,
): Promise<ListedOscillogram[]> {
  const { history } = await list.update(list.reader('bulk', signal));
  return history.entries.flatMap((entry, index) =>
    entry.content ? [{ slot: index + 1, ...headerOf(list, entry, language) }] : [],
  );
}

export async function findWith(list: List, slot: number, signal?: AbortSignal): Promise<Download> {
  const { entries } = (await list.update(list.reader('bulk', signal))).history;
  const entry = entries[slot - 1];
  if (entry?.content) return new Download(list, entry);
  throw badInput(
    en`"slot" ${slot} is empty: the relay holds ${entries.length} oscillograms. The list command shows them.`
      .ru`Ячейка "slot" ${slot} пуста: осциллограмм в реле — ${entries.length}. Их показывает команда list.`,
  );
}
