import type { Device } from '../devices/device';
import { slots } from '../devices/rs80/oscillograph';
import { SubstationError } from '../support/errors';
import { badProperty } from '../support/properties';
import { Download, type DownloadOptions } from './download';
import { headerOf, type Recording, type RecordingHeader } from './recording';
import { Tracker, type List } from './tracker';

export type ListedOscillogram = { slot: number } & RecordingHeader;

/** Throws BAD_CONFIG. */
export function slotsOf(device: Device): List {
  if (device.model.id === 'rs80') return { device, name: 'oscillograms', layout: slots };
  throw badProperty('model', `A ${device.model.title['en-US']} records no oscillograms. Only a РС80 does.`);
}

/** By slot, so the newest comes first. */
export async function listOscillograms(
  device: Device,
  { signal }: { signal?: AbortSignal } = {},
): Promise<ListedOscillogram[]> {
  return listWith(new Tracker(slotsOf(device)), signal);
}

/** The recording that is in that slot now, even if it moves on meanwhile. */
export async function downloadOscillogram(
  device: Device,
  slot: number,
  options: DownloadOptions = {},
): Promise<Recording> {
  return (await findWith(new Tracker(slotsOf(device)), slot, options.signal)).run(options);
}

export async function listWith(tracker: Tracker, signal?: AbortSignal): Promise<ListedOscillogram[]> {
  const { view } = await tracker.update(tracker.reader('bulk', signal));
  return view.entries.flatMap((entry, index) =>
    entry.content
      ? [{ slot: index + 1, ...headerOf(tracker.list.device, tracker.idOf(entry), entry.content) }]
      : [],
  );
}

export async function findWith(tracker: Tracker, slot: number, signal?: AbortSignal): Promise<Download> {
  const { entries } = (await tracker.update(tracker.reader('bulk', signal))).view;
  const entry = entries[slot - 1];
  if (entry?.content) return new Download(tracker, entry);
  throw new SubstationError(
    'BAD_INPUT',
    `"slot" ${slot} is empty: the relay holds ${entries.length} oscillograms. The list command shows them.`,
  );
}
