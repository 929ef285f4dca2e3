import type { Device } from '../device/device';
import type { Column, JournalLayout, Row } from '../device/journal';
import { knownModels, modelFor } from '../device/known-models';
import type { Model } from '../device/model';
import type { BuiltInModels, ModelId } from '../device/model-id';
import { label, type Language } from '../support/label';
import { mapValues } from '../support/tree';
import { journalNamesOf, readJournalConfig } from './config';
import { entriesAt, type ListEntry } from './listing';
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
  const { listing } = await list.update(list.reader('bulk', signal));
  return entriesAt(listing, listing.order).map((entry) => recordOf(journal, list.idOf(entry), entry));
}

/** A record as one row of a table or a CSV file: flat, with the same columns throughout its journal. */
export function rowOf(model: Model | ModelId, name: string, record: JournalRecord): Row {
  const { time, id } = record;
  return { time, label: record.label, ...layoutOf(modelFor(model), name).layout.columns(record), id };
}

const COMMON_COLUMNS: Readonly<Record<string, Column>> = {
  time: { heading: label('Time', 'Время') },
  label: { heading: label('Record', 'Запись') },
  id: { heading: label('Record id', 'Идентификатор') },
};

const columnsOf = (model: Model | ModelId, name: string): Readonly<Record<string, Column>> => ({
  ...COMMON_COLUMNS,
  ...layoutOf(modelFor(model), name).layout.table,
});

/** The same row for people: it has the keys of `rowOf`, and words in place of codes. */
export function rowInWords(
  model: Model | ModelId,
  name: string,
  record: JournalRecord,
  language: Language,
): Row {
  const columns = columnsOf(model, name);
  return mapValues(rowOf(model, name, record), (cell, key) =>
    cell === null ? null : (columns[key]?.wordOf?.(cell)?.[language] ?? cell),
  );
}

/** By the keys of a row. */
export function headingsOf(model: Model | ModelId, name: string, language: Language): Record<string, string> {
  return mapValues(columnsOf(model, name), ({ heading }) => heading[language]);
}
