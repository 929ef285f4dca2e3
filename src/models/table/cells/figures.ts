// Numbers as tables print them. Each reader gives undefined for what is not unmistakable.
import { readNumber } from '../../../support/typed-values';
import { LONGEST_KEYWORD } from '../../../support/spelling';

/** Russian manuals mix in the Cyrillic letters that look the same. */
const LATIN: Readonly<Record<string, string>> = { а: 'a', в: 'b', с: 'c', е: 'e', х: 'x' };
export const inLatin = (text: string): string =>
  text.toLowerCase().replace(/[авсех]/g, (letter) => LATIN[letter] ?? letter);

/** `0x0131`, `0131h`, `16#131`, `$131` or `&H131`. */
export function readHex(cell: string): bigint | undefined {
  const [, after, before] =
    /^(?:(?:0?x|16#|\$|&h)([\da-f]{1,16})h?|([\da-f]{1,16}) ?h)$/.exec(inLatin(cell)) ?? [];
  const digits = after ?? before;
  return digits === undefined ? undefined : BigInt(`0x${digits}`);
}

/** With a decimal point or comma, an exponent, or marks between the thousands. */
export function readDecimal(cell: string): number | undefined {
  if (cell.length > LONGEST_KEYWORD) return undefined;
  let text = cell.trim().replace(/[−–]/g, '-');
  if (/^[+-]?\d{1,3}([\s'’]\d{3})+([.,]\d+)?$/.test(text)) text = text.replace(/[\s'’]/g, '');
  if (/^[+-]?\d{1,3}((,\d{3}){2,}(\.\d+)?|,\d{3}\.\d+)$/.test(text)) text = text.replaceAll(',', '');
  const [, digits, exponent] = /^([+-]?\d+(?:[.,]\d+)?)[eе]([+-]?\d{1,3})$/i.exec(text) ?? [];
  return readNumber(digits === undefined ? text : Number(`${digits.replace(',', '.')}e${exponent ?? ''}`));
}

export function readWhole(cell: string): bigint | undefined {
  if (/^[+-]?\d{1,20}$/.test(cell)) return BigInt(cell);
  const number = readDecimal(cell);
  return Number.isSafeInteger(number) ? BigInt(number ?? 0) : readHex(cell);
}

/** Such as a power of ten, or a count of decimal places. */
export const isSmallWhole = (cell: string): boolean => /^[+−–-]?\d([.,]0)?$/.test(cell);

/** Exact, as `10 ** -5` need not be. */
export const powerOfTen = (power: number): number => Number(`1e${power}`);

/** The quotient without floating-point error: 1 / 0.00001 is 100000. */
export function divide(dividend: number, divisor: number): number {
  const quotient = dividend / divisor;
  const short = Number(quotient.toPrecision(12));
  return Number(quotient.toPrecision(15)) === short ? short : quotient;
}

export interface Factor {
  readonly value: number;
  /** The cell itself says that it multiplies, whatever the column does. */
  readonly isExplicit: boolean;
}

/** Beyond these, a 64-bit value could leave the range of numbers. */
const isSane = (factor: number): boolean => Math.abs(factor) >= 1e-30 && Math.abs(factor) <= 1e30;

/** `0.1`, `1/10`, `x0.1`, `10^-1`, `/10` or `scale(0.1)`. */
export function readFactor(cell: string): Factor | undefined {
  if (cell.length > LONGEST_KEYWORD) return undefined;
  const call = /^scale\((.+)\)$/i.exec(cell)?.[1];
  const text = (call ?? cell).replace(/^[xх×*]\s*/i, '');
  const [above = '', below, ...more] = text.split(/[/÷]/).map((part) => part.trim());
  const dividend = above === '' ? 1 : readPower(above);
  const divisor = below === undefined ? 1 : readPower(below);
  if (text === '' || more.length > 0 || dividend === undefined || divisor === undefined) return undefined;
  const value = below === undefined ? dividend : divide(dividend, divisor);
  return isSane(value) ? { value, isExplicit: call !== undefined || above === '' } : undefined;
}

function readPower(text: string): number | undefined {
  const [, base, exponent = ''] = /^(2|10)\s*(?:\^|\*\*)\s*\(?([+−-]?\d{1,2})\)?$/.exec(text) ?? [];
  const power = Number(exponent.replace('−', '-'));
  return base === undefined ? readDecimal(text) : base === '2' ? 2 ** power : powerOfTen(power);
}

const FIGURE = String.raw`[+−–-]?\d+(?:[.,]\d+)?`;
const RANGE = new RegExp(
  String.raw`^(?:от )?(${FIGURE}) ?(?:…|\.{2,3}|~|÷|to|до|[-–—]) ?(${FIGURE})(?![\d.,]|x[\da-f])(.*)$`,
  'is',
);

/** `0…100`, `0..100`, `0~100` or `0-100`, and what follows it. */
export function readRange(cell: string): { min: number; max: number; rest: string } | undefined {
  const [, from = '', to = '', rest = ''] = RANGE.exec(cell.slice(0, LONGEST_KEYWORD)) ?? [];
  const [min, max] = [readDecimal(from), readDecimal(to)];
  return min !== undefined && max !== undefined && min <= max ? { min, max, rest: rest.trim() } : undefined;
}
