import { mapValues } from '../support/tree';
import type { WritableField } from './field';
import { bit, slotOf, type Place } from './place';
import { lookUp, unlistedWord, type Words } from './words';

export interface FlagOptions {
  /** What is written for true. Default: 1. Anything but 0 reads as true. */
  on?: number;
  /** 0 means true. Default: false. */
  inverted?: boolean;
}

export function flag(place: Place, { on = 1, inverted = false }: FlagOptions = {}): WritableField<boolean> {
  const slot = slotOf(place);
  return {
    shape: { kind: 'flag' },
    slots: [slot],
    uses: [],
    decode(image) {
      const value = image.get(slot);
      return value === undefined ? null : (value !== 0) !== inverted;
    },
    encode: (value, image) => image.set(slot, value === inverted ? 0 : on),
  };
}

/** The bits of one register as a group of flags. */
export function flags<Name extends string>(
  place: Place,
  bitNumbers: Readonly<Record<Name, number>>,
): Record<Name, WritableField<boolean>> {
  return mapValues(bitNumbers, (number) => flag(bit(place, number)));
}

/** A code that the manual does not list: its number, or "code 11" where the choices are numbers themselves. */
export type Unlisted<T> = T extends number ? `code ${number}` : number;

/** One of a list, counted from 0, or of a table by code. */
export function choice<const T extends string | number>(
  place: Place,
  choices: readonly T[] | Readonly<Record<number, T>>,
  { unit, words }: { unit?: string; words?: Words<Extract<NoInfer<T>, string>> } = {},
): WritableField<T | Unlisted<T>> {
  const slot = slotOf(place);
  const byCode = new Map(Object.entries<T>(choices).map(([code, value]) => [Number(code), value]));
  const values = [...byCode.values()];
  const hasNumbers = values.some((value) => typeof value === 'number');
  const unlisted = (code: number): Unlisted<T> => (hasNumbers ? `code ${code}` : code) as Unlisted<T>;
  return {
    shape: { kind: 'choice', choices: [...new Set(values)], unit },
    slots: [slot],
    uses: [],
    decode(image) {
      const code = image.get(slot);
      return code === undefined ? null : (byCode.get(code) ?? unlisted(code));
    },
    encode(value, image) {
      const code = [...byCode].find(([, listed]) => listed === value)?.[0];
      image.set(slot, code ?? Number(String(value).replace('code ', '')));
    },
    wordOf(value) {
      if (typeof value === 'number') return hasNumbers ? undefined : unlistedWord(value);
      const code = /^code (\d+)$/.exec(String(value))?.[1];
      return code === undefined ? lookUp(words ?? {}, value) : unlistedWord(code);
    },
  };
}

/** One of these codes, counted from 0 in the order of their words. */
export function wordChoice<Code extends string>(
  place: Place,
  words: Words<Code>,
): WritableField<Code | number> {
  return choice<string>(place, Object.keys(words), { words }) as WritableField<Code | number>;
}
