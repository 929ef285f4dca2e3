// Payloads hold codes, such as `normallyOpen`. People are shown words.
import { joinLabels, label, type Label, type Language } from '../support/label';
import { numbered, type Numbered } from '../support/tree';
import type { Field } from './field';

/** By code. */
export type Words<Code extends string = string> = Readonly<Record<Code, Label>>;

export const NONE = label('none', 'нет');
export const OFF = label('off', 'откл.');

/** For a code that the manual does not list. */
export const unlistedWord = (code: string | number): Label => joinLabels(label('code', 'код'), code);

export const lookUp = (words: Words, code: unknown): Label | undefined =>
  typeof code === 'string' && Object.hasOwn(words, code) ? words[code] : undefined;

/** Such as `di1` to `di4`. */
export const numberedWords = <Prefix extends string, Count extends number>(
  prefix: Prefix,
  count: Count,
  word: (number: number) => Label,
): Words<Numbered<Prefix, Count>> => numbered(prefix, count, (_, number) => word(number));

/** For a field whose codes follow from other registers. */
export function withWords<F extends Field>(field: F, words: Words): F {
  return {
    ...field,
    wordOf: (value: unknown) => (typeof value === 'number' ? unlistedWord(value) : lookUp(words, value)),
  };
}

/** A coded value as people read it. Undefined for null, a number, a flag, a time and free text. */
export function inWords(field: Field | undefined, value: unknown, language: Language): string | undefined {
  return value === null || value === undefined ? undefined : field?.wordOf?.(value)?.[language];
}

export interface Option {
  readonly value: string | number;
  /** Absent for a number, which is shown with the field's unit. */
  readonly word?: string;
}

/** What a form can offer: the values of a choice, or the bits of a mask. Other fields have none. */
export function optionsOf(field: Field, language: Language): Option[] {
  const { shape } = field;
  if (shape.kind === 'names')
    return Object.keys(shape.bitNumbers).map((value) => ({ value, word: inWords(field, [value], language) }));
  if (shape.kind !== 'choice') return [];
  return shape.choices.map((value) => ({ value, word: inWords(field, value, language) }));
}
