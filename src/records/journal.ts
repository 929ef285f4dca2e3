import type { Device } from '../devices/device';
import type { ModelId } from '../devices/model';
import { imageOf, type JournalLayout, type Row } from '../devices/rs-family/journal';
import { rs80Faults } from '../devices/rs80/fault-journal';
import { rs80Loads } from '../devices/rs80/load-journal';
import { rs83cEvents } from '../devices/rs83c/event-journal';
import { rs83cFaults } from '../devices/rs83c/fault-journal';
import type { Language } from '../support/label';
import { readJournalSettings, type JournalName, type JOURNALS_OF } from './settings';
import { Tracker, type List } from './tracker';
import { entriesAt, type Entry } from './view';

const LAYOUTS = {
  rs80: { faults: rs80Faults, loads: rs80Loads },
  rs83c: { faults: rs83cFaults, events: rs83cEvents },
} satisfies { [Id in keyof typeof JOURNALS_OF]: Record<(typeof JOURNALS_OF)[Id][number], JournalLayout> };
type Layouts = typeof LAYOUTS;

export interface JournalRecord {
  /** The same at every reading. */
  id: string;
  time: string | null;
  label: string;
}

/** The payload of a journal's record: `RecordOf<'rs80', 'faults'>`. */
export type RecordOf<Id extends keyof Layouts, Name extends keyof Layouts[Id]> = JournalRecord &
  (Layouts[Id][Name] extends JournalLayout<infer Details> ? Details : never);

export interface Journal extends List {
  readonly name: JournalName;
  readonly layout: JournalLayout;
  /** Of the labels. Default: the bus's. */
  readonly language?: Language;
}

/** Throws BAD_CONFIG. */
export function journalOf(device: Device, name?: JournalName): Journal {
  return { device, ...layoutOf(device.model.id, name) };
}

function layoutOf(id: ModelId, name?: JournalName): Omit<Journal, 'device'> {
  const { model, journal } = readJournalSettings({ model: id, journal: name });
  const layouts: Partial<Record<JournalName, JournalLayout>> = LAYOUTS[model];
  return { name: journal, layout: layouts[journal] as JournalLayout };
}

export function recordOf(journal: Journal, id: string, entry: Entry): JournalRecord {
  const { device, layout, language = device.bus.settings.language } = journal;
  const { timezone } = device.bus.settings;
  const content = Buffer.from(entry.content, 'hex');
  const time = layout.time.decode(imageOf(content, timezone));
  return { id, time, ...layout.decode(content, timezone, language) };
}

/** The whole of a journal, oldest first. */
export async function readJournal(
  device: Device,
  name: JournalName,
  { signal, language }: { signal?: AbortSignal; language?: Language } = {},
): Promise<JournalRecord[]> {
  const journal = { ...journalOf(device, name), language };
  return readWith(new Tracker(journal), journal, signal);
}

export async function readWith(
  tracker: Tracker,
  journal: Journal,
  signal?: AbortSignal,
): Promise<JournalRecord[]> {
  tracker.distrust();
  const { view } = await tracker.update(tracker.reader('bulk', signal));
  return entriesAt(view, view.order).map((entry) => recordOf(journal, tracker.idOf(entry), entry));
}

/** A record as one row of a table or a CSV file: flat, with the same columns throughout its journal. */
export function rowOf(model: ModelId, name: JournalName, record: JournalRecord): Row {
  const { time, label, id } = record;
  return { time, label, ...layoutOf(model, name).layout.columns(record), id };
}
