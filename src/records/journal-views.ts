// What the event feed of a device has read of its journals, for others who would have to read them again.
import type { Device } from '../device/device';
import { Notifier } from '../support/notifier';
import type { Position } from './position';

export class JournalView {
  /** After each look that has succeeded, also if it found nothing new. */
  readonly looked = new Notifier();
  /** The same object until the journal changes. Undefined before the first look. */
  position: Position | undefined;
  /** Counts the times that records may have come and gone unseen. */
  gaps = 0;
}

const VIEWS = new WeakMap<Device, Map<string, JournalView>>();

export function journalViewOf(device: Device, journal: string): JournalView {
  const views = VIEWS.get(device) ?? new Map<string, JournalView>();
  const view = views.get(journal) ?? new JournalView();
  VIEWS.set(device, views.set(journal, view));
  return view;
}
