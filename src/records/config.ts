// Light on imports, because the editor validates with it too.
import type { Model } from '../device/model';
import { either, en, label } from '../support/label';
import { badProperty, MAX_INTERVAL, Properties } from '../support/properties';
import { readChoice } from '../support/typed-values';
import { COMTRADE_FORMATS, SIDES, type ComtradeFormat, type Side } from '../waveform/channels';

export const STARTS = ['all', 'new'] as const;

/** The names of each model's journals, by its id. */
export type JournalNames = Readonly<Record<string, readonly string[]>>;

export const journalNamesOf = (models: readonly Model[]): JournalNames =>
  Object.fromEntries(models.map(({ id, journals = {} }) => [id, Object.keys(journals)]));

export interface CheckedFollowConfig {
  readonly interval: number;
  readonly start: (typeof STARTS)[number];
}

export interface CheckedJournalConfig extends CheckedFollowConfig {
  readonly model: string;
  readonly journal: string;
}

/** Throws BAD_CONFIG. */
export function readFollowConfig(config: object): CheckedFollowConfig {
  const properties = new Properties(config);
  return {
    interval: properties.integer('interval', { min: 0, max: MAX_INTERVAL }, 5000),
    start: properties.choice('start', STARTS, 'all'),
  };
}

/** The first model that has journals is the default, and so is a model's first journal. Throws BAD_CONFIG. */
export function readJournalConfig(config: object, names: JournalNames): CheckedJournalConfig {
  const properties = new Properties(config);
  const models = Object.keys(names).filter((id) => names[id]?.length);
  const model = properties.choice('model', models, models[0]);
  const kept = names[model] ?? [];
  const given = properties.optionalText('journal', either(kept)) ?? kept[0];
  const journal = readChoice(given, kept);
  if (journal === undefined) {
    const remedy = en`Set "journal" to ${either(kept)}, or change "model"`
      .ru`Задайте в "journal" ${either(kept)} или измените "model"`;
    throw badProperty(
      'journal',
      en`The model ${model} has no ${given} journal. ${remedy}.`
        .ru`У модели ${model} нет журнала ${given}. ${remedy}.`,
    );
  }
  return { model, journal, ...readFollowConfig(config) };
}

export const DECIMAL_MARKS = ['point', 'comma'] as const;

export interface CheckedCsvConfig {
  readonly file: string | undefined;
  readonly decimalMark: (typeof DECIMAL_MARKS)[number];
  /** Headings and values are words in the bus's language, and not keys and codes. */
  readonly csvInWords: boolean;
}

/** Throws BAD_CONFIG. */
export function readCsvConfig(config: object): CheckedCsvConfig {
  const properties = new Properties(config);
  return {
    file: properties.optionalText('file', label('a file, or leave it blank', 'файл или пустое поле')),
    decimalMark: properties.choice('decimalMark', DECIMAL_MARKS, 'point'),
    csvInWords: properties.boolean('csvInWords', false),
  };
}

export interface CheckedOscillogramConfig extends CheckedFollowConfig {
  readonly values: Side;
  readonly directory: string | undefined;
  readonly format: ComtradeFormat;
}

/** Throws BAD_CONFIG. */
export function readOscillogramConfig(config: object): CheckedOscillogramConfig {
  const properties = new Properties(config);
  return {
    ...readFollowConfig(config),
    values: properties.choice('values', SIDES, 'primary'),
    directory: properties.optionalText(
      'directory',
      label('a folder, or leave it blank', 'папка или пустое поле'),
    ),
    format: properties.choice('format', COMTRADE_FORMATS, 'ascii'),
  };
}
