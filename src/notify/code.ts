import { randomInt } from 'node:crypto';

/** Each letter has a Cyrillic twin, so a code can be typed in either layout. No 0, 1 or 8: they pass for letters. */
const LETTERS = 'ACEHKMPTX';
const TWINS = 'АСЕНКМРТХ';
const SYMBOLS = `${LETTERS}2345679`;
const LENGTH = 6;

/** With a letter and a digit, so that it is neither a word nor a number. */
export function newCode(): string {
  const code = Array.from({ length: LENGTH }, () => SYMBOLS.charAt(randomInt(SYMBOLS.length))).join('');
  return /\d/.test(code) && /\D/.test(code) ? code : newCode();
}

/** The words of a text that could be codes, in Latin capitals. */
export function codesIn(text: string): Set<string> {
  const words = text.toUpperCase().match(/[\p{L}\d]+/gu) ?? [];
  const inLatin = (word: string): string =>
    word.replace(/[А-Я]/g, (letter) => (letter === 'З' ? '3' : (LETTERS[TWINS.indexOf(letter)] ?? letter)));
  return new Set(words.filter((word) => word.length === LENGTH).map(inLatin));
}
