import type { Device } from '../device/device';
import type { JournalLayout, Row } from '../device/journal';
import { knownModels, modelFor } from '../device/known-models';
import type { Model } from '../device/model';
import type { BuiltInModels, ModelId } from '../device/model-id';
import type { Language } from '../support/label';
import { journalNamesOf, readJournalConfig } from './config';
import { entriesAt, type ListEntry } from './history';
import { List } from './list';
import { imageFor } from './list-reader';

export interface JournalRecord {
  /** The same at every reading. */
  id: string;
  time: string | null;
  label: string;
}

type JournalsOf<Id extends ModelId> = NonNullable<BuiltInModels[Id]['journals']>;

/** The payload of a journal's record, by the model's id and the journal's name. */
export type RecordOf<Id extends ModelId, Name extends keyof JournalsOf<Id>> = JournalRecord &
  (JournalsOf<Id>[Name] extends { columns(details: infer Details): Row } ? Details : never);

export interface Journal {
  readonly device: Device;
  readonly name: string;
  readonly layout: JournalLayout;
  /** Of the labels. Default: the bus's. */
  readonly language?: Language;
}

/** Throws BAD_CONFIG. */
export function journalOf(device: Device, name?: string): Journal {
  return { device, ...layoutOf(device.model, name) };
}

export const listOf = ({ device, name, layout }: Journal): List => new List(device, name, layout);

function layoutOf(model: Model, name?: string): Omit<Journal, 'device'> {
  const { journal } = readJournalConfig(
    { model: model.id, journal: name },
    journalNamesOf([...knownModels(), model]),
  );
  return { name: journal, layout: model.journals?.[journal] as JournalLayout };
}

export function recordOf(journal: Journal, id: string, { content }: ListEntry): JournalRecord {
  const { device, layout, language = device.bus.config.language } = journal;
  const time = layout.time.decode(imageFor(device, content));
  return { id, time, ...layout.decode(Buffer.from(content, 'hex'), device.bus.config.timezone, language) };
}

/** The whole of a journal, oldest first. */
export async function readJournal(
  device: Device,
  name: string,
  { signal, language }: { signal?: AbortSignal; language?: Language } = {},
): Promise<JournalRecord[]> {
  const journal = { ...journalOf(device, name), language };
  return readWith(listOf(journal), journal, signal);
}

export async function readWith(list: List, journal: Journal, signal?: AbortSignal): Promise<JournalRecord[]> {
  list.distrust();
  const { history } = await list.update(list.reader('bulk', signal));
  return entriesAt(history, history.order).map((entry) => recordOf(journal, list.idOf(entry), entry));
}

/** A record as one row of a table or a CSV file: flat, with the same columns throughout its journal. */
export function rowOf(model: Model | ModelId, name: string, record: JournalRecord): Row {
  const { time, label, id } = record;
  return { time, label, ...layoutOf(modelFor(model), name).layout.columns(record), id };
}
