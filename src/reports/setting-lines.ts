// The lines of a setting sheet, in words.
import { isDeepStrictEqual } from 'node:util';
import { catalogOf, type SettingLeaf } from '../commands/settings/catalog';
import type { Model } from '../device/model';
import type { Transformer } from '../device/printing';
import { termFor } from '../device/setting';
import { inWords, lookUp, NONE } from '../registers/words';
import { quote, roundTo } from '../support/format';
import { label } from '../support/label';
import { valueOf, type SettingSource } from './setting-source';
import { isFullTime, UNKNOWN, type Wording } from './wording';

/** One setting in one source. */
export interface Cell {
  readonly value: string;
  /** One for each transformer that may apply. */
  readonly primary: readonly string[];
}

export interface Line {
  readonly group: string;
  readonly name: string;
  readonly cells: readonly Cell[];
  /** Only what both sources know can differ. */
  readonly differs: { readonly value: boolean; readonly primary: boolean };
  readonly isUncompared: boolean;
}

const WORDS = {
  yes: label('yes', 'да'),
  no: label('no', 'нет'),
  absent: label('not given', 'не задано'),
};

export function linesOf(say: Wording, model: Model, sources: readonly SettingSource[]): Line[] {
  const { terms, sheet } = model.settings;
  const leaves = catalogOf(model).leaves.filter((leaf) => sources.some(({ values }) => values.has(leaf)));
  return leaves.map((leaf) => {
    const names = leaf.keys.map((key) => termFor(terms, key, say.language));
    const transformers = (sheet?.transformers?.[leaf.path] ?? []).filter((one) => applies(one, sources));
    const values = sources.map((source) => source.values.get(leaf));
    const primaries = sources.map((source, index) =>
      transformers.map(({ ratio }) => product(values[index], valueOf(model, source, ratio))),
    );
    const cells = values.map((value, index) => ({
      value: wordsFor(say, model, leaf, value),
      primary: transformers.map(({ only }, at) => {
        const shown = wordsFor(say, model, leaf, primaries[index]?.[at]);
        return only && transformers.length > 1 ? `${shown} ${say.text(only.label)}` : shown;
      }),
    }));
    const isGauge = leaf.field.role === 'gauge';
    return {
      group: names.slice(0, -1).join(' · '),
      name: names.at(-1) ?? '',
      cells,
      differs: {
        value: !isGauge && differ(values.map((value) => (isFullTime(value) ? Date.parse(value) : value))),
        primary: transformers.some((_, at) => differ(primaries.map((own) => own[at]))),
      },
      isUncompared: !isGauge && !values.every(isKnown),
    };
  });
}

const isKnown = (value: unknown): boolean => value !== null && value !== undefined;

const differ = (values: readonly unknown[]): boolean =>
  values.every(isKnown) && values.some((value) => !isDeepStrictEqual(value, values[0]));

const product = (value: unknown, ratio: unknown): number | null =>
  typeof value === 'number' && typeof ratio === 'number' && ratio > 0 ? roundTo(value * ratio, 6) : null;

/** What a device says of itself also holds for its own backups. */
function applies({ only }: Transformer, sources: readonly SettingSource[]): boolean {
  const device = sources.find(({ live }) => live);
  const isOneDevice = sources.every(({ serialNumber }) => serialNumber === device?.serialNumber);
  return !only || !isOneDevice || device?.live?.conditions.get(only.if) !== false;
}

/** A program's own model may list its words with its sheet. */
const hasSheetWord = ({ settings }: Model, value: unknown): boolean =>
  [value].flat().some((code) => lookUp(settings.sheet?.values ?? {}, code));

export function wordsFor(say: Wording, model: Model, leaf: SettingLeaf, value: unknown): string {
  const { shape } = leaf.field;
  if (value === undefined) return say.text(WORDS.absent);
  if (value === null) return UNKNOWN;
  if (typeof value === 'boolean') return say.text(value ? WORDS.yes : WORDS.no);
  const word = inWords(leaf.field, value, say.language);
  if (word !== undefined && !hasSheetWord(model, value)) return word;
  if (typeof value === 'number') return say.number(value, 'unit' in shape ? shape.unit : undefined);
  if (Array.isArray(value))
    return value.map((name) => wordsFor(say, model, leaf, name)).join(', ') || say.text(NONE);
  if (typeof value !== 'string') return quote(value);
  if (shape.kind === 'time' && isFullTime(value)) return say.zonedTime(value);
  const meaning = shape.kind === 'text' ? undefined : lookUp(model.settings.sheet?.values ?? {}, value);
  return meaning ? say.text(meaning) : value;
}
