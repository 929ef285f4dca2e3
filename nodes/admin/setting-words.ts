// A model's settings as a person reads and edits them: names in place of paths, and words in place of codes.
import { catalogOf, describeSettings, type SettingLeaf } from '../../src/commands/settings/catalog';
import type { Backup } from '../../src/commands/settings/read';
import type { Model } from '../../src/device/model';
import { termFor } from '../../src/device/setting';
import type { Field } from '../../src/registers/field';
import type { RegisterImage } from '../../src/registers/image';
import { allowedBy } from '../../src/registers/validate';
import { inWords, optionsOf } from '../../src/registers/words';
import { label, type Label, type Language } from '../../src/support/label';
import { valueAt } from '../../src/support/tree';
import { unitWord } from '../../src/support/units';
import type { SettingInput, SettingView } from './views';

const [YES, NO] = [label('yes', 'да'), label('no', 'нет')];
/**
 * In a message: a user's name in curved quotes, which stays, what stands in straight ones, a unit after a
 * number, or else a word that may be a path or a code.
 */
const TOKEN = /“[^”]*”|«[^»]*»|"([^"]*)"|(?<=\d )([A-Za-z/]+)(?![\w-])|[A-Za-z]\w*(?:[./]\w+)*/g;
/** In English, only such a word, or one in a list of choices, is surely a code. */
const PLAINLY_CODE = /^[a-z].*[A-Z.\d]|^(true|false)$/;

export class SettingWords {
  readonly #model: Model;
  readonly #language: Language;
  #codes: Map<string, string> | undefined;

  constructor(model: Model, language: Language) {
    this.#model = model;
    this.#language = language;
  }

  /** Of a setting or a group, with the groups that it is in. */
  name(path: string): string {
    const keys = catalogOf(this.#model).byPath.get(path)?.keys ?? path.split('.');
    return keys.map((key) => termFor(this.#model.settings.terms, key, this.#language)).join(' · ');
  }

  value(path: string, value: unknown): string {
    const field = catalogOf(this.#model).byPath.get(path)?.field;
    const word = inWords(field, value, this.#language);
    if (word !== undefined) return word;
    if (typeof value === 'boolean') return (value ? YES : NO)[this.#language];
    if (typeof value === 'number') {
      const unit = field && this.#unitOf(field);
      return unit ? `${value}${unit === '°' ? '' : ' '}${unit}` : String(value);
    }
    if (typeof value !== 'string') return Array.isArray(value) ? value.join(', ') : '—';
    return field?.shape.kind === 'time' ? value.slice(0, 19).replace('T', ' ') : value;
  }

  /** In two long lists, one member more or less is hard to see. */
  membersChanged(path: string, from: unknown, to: unknown): string[] | undefined {
    if (!Array.isArray(from) || !Array.isArray(to)) return undefined;
    const only = (sign: string, these: unknown[], others: unknown[]): string[] =>
      these.filter((code) => !others.includes(code)).map((code) => `${sign} ${this.value(path, [code])}`);
    return [...only('+', to, from), ...only('−', from, to)];
  }

  /** A message of the core names settings and values as a payload does. A screen shows their names. */
  sentence(message: Label): string {
    const { byPath, groups } = catalogOf(this.#model);
    const text = message[this.#language];
    const codes = this.#codesFor(text);
    const isRussian = this.#language === 'ru';
    const nameOf = (token: string): string | undefined =>
      byPath.has(token) || groups.has(token) ? this.name(token) : undefined;
    return text.replace(TOKEN, (whole, quoted: string | undefined, unit: string | undefined, at: number) => {
      if (unit !== undefined) return unitWord(unit)[this.#language];
      const token = quoted ?? whole;
      const isListed = / (one|any|more) of [^.]*$/.test(text.slice(0, at));
      if (quoted === undefined && !isRussian && !isListed && !PLAINLY_CODE.test(token)) return whole;
      const word = nameOf(token) ?? codes.get(token);
      if (word === undefined) return whole;
      return isRussian ? `«${word}»` : `“${word}”`;
    });
  }

  /** Each group before its members. @param blank an image without registers */
  describe(backup: Backup, blank: RegisterImage): SettingView[] {
    const { byPath } = catalogOf(this.#model);
    return describeSettings(this.#model, this.#language).map((info) => {
      const leaf = byPath.get(info.path);
      const keys = leaf?.keys ?? info.path.split('.');
      const place = { ...info, group: keys.slice(0, -1).join('.'), name: this.name(info.path) };
      if (!leaf) return place;
      const value = valueAt(backup, keys) ?? null;
      const [text, input] = [this.value(info.path, value), this.#inputFor(leaf, value, blank)];
      return { ...place, value, text, input, isGauge: leaf.field.role === 'gauge' };
    });
  }

  #unitOf(field: Field): string | undefined {
    const shape = ('numbers' in field.shape && field.shape.numbers) || field.shape;
    return 'unit' in shape && shape.unit ? unitWord(shape.unit)[this.#language] : undefined;
  }

  #inputFor({ path, field }: SettingLeaf, value: unknown, blank: RegisterImage): SettingInput | undefined {
    const { shape, role } = field;
    if (role === 'readOnly' || role === 'gauge' || shape.kind === 'computed') return undefined;
    const codes =
      shape.kind === 'flag' ? [true, false] : optionsOf(field, this.#language).map((one) => one.value);
    if (shape.kind === 'names')
      return {
        kind: 'many',
        options: codes.map((code) => ({ value: code, text: this.value(path, [code]) })),
      };
    if (codes.length > 0 && !('numbers' in shape)) {
      // A code that the manual does not list must be able to stay.
      const all = codes.some((code) => code === value) ? codes : [value, ...codes];
      return { kind: 'one', options: all.map((code) => ({ value: code, text: this.value(path, code) })) };
    }
    // Limits that follow from other settings are told by the comparison, which knows the new ones.
    const hint = field.uses.length > 0 ? '' : this.sentence(allowedBy(shape, blank));
    const shown = typeof value === 'number' ? String(value) : this.value(path, value);
    return { kind: 'text', value: value === null ? '' : shown, unit: this.#unitOf(field), hint };
  }

  /** One code may mean two things in a model. The settings that the text names come last, and so decide. */
  #codesFor(text: string): Map<string, string> {
    const { leaves } = catalogOf(this.#model);
    const named = leaves.filter(({ path }) => text.includes(`"${path}"`));
    this.#codes ??= this.#codesOf(leaves);
    return named.length > 0 ? new Map([...this.#codes, ...this.#codesOf(named)]) : this.#codes;
  }

  #codesOf(leaves: readonly SettingLeaf[]): Map<string, string> {
    const language = this.#language;
    const codes = new Map([
      ['true', YES[language]],
      ['false', NO[language]],
    ]);
    for (const { keys, field } of leaves) {
      for (const key of keys)
        if (!codes.has(key)) codes.set(key, termFor(this.#model.settings.terms, key, language));
      for (const { value, word } of optionsOf(field, language)) if (word) codes.set(String(value), word);
    }
    return codes;
  }
}
