// Names for codes, and the codes that mean "no value".
import { readBoolean, readJsonObject } from '../../../support/typed-values';
import { readDecimal, readHex, readWhole } from './figures';

const CODE = String.raw`(?:0x[\da-f]{1,8}|[−-]?\d{1,10})`;
const MARK = String.raw`(?: ?[=:]| [-–—] | ?[-–—] ?(?![\d\s]))`;
/** A separator that a code follows. So a name may hold a comma. */
const NEXT = new RegExp(String.raw`[;,|\n](?= {0,4}${CODE}${MARK})`, 'i');
const PAIR = new RegExp(String.raw`^(${CODE})${MARK}(.+)$`, 'is');
const INNER_EQUALS = new RegExp(String.raw`\s${CODE} ?=`, 'i');
const INNER_PAIR = new RegExp(String.raw`[\s/]${CODE}(?: ?=|: | [-–—] )`, 'i');

/** `0=Off; 1=On`, `0: Off, 1: On`, `0 – Откл` on separate lines, or JSON. */
export function readCodes(cell: string): Map<number, string> | undefined {
  const codes = new Map<number, string>();
  for (const [code, name] of cell.startsWith('{') ? jsonPairs(cell) : listedPairs(cell)) {
    const number = Number(readWhole(code));
    if (!Number.isSafeInteger(number) || name === '' || codes.has(number)) return undefined;
    codes.set(number, name);
  }
  return codes.size > 0 ? codes : undefined;
}

function listedPairs(cell: string): [string, string][] {
  const parts = cell.replace(/[;,]$/, '').split(NEXT);
  return parts.map((part) => {
    const [, code = '', name = ''] = PAIR.exec(part.trim()) ?? [];
    // In "0=Off 1=On", "Off 1=On" is no name.
    return [
      code,
      (parts.length === 1 ? INNER_PAIR : INNER_EQUALS).test(name)
        ? ''
        : name.trim().replace(/[;,]$/, '').replaceAll('\n', ' '),
    ];
  });
}

function jsonPairs(cell: string): [string, string][] {
  const entries = Object.entries(readJsonObject(cell) ?? {});
  return entries.map(([code, name]) => [code, typeof name === 'string' ? name.trim() : '']);
}

/** Codes, or their names. Undefined if one is neither. */
export function readCodeList(
  cell: string,
  names: ReadonlyMap<number, string> = new Map(),
): number[] | undefined {
  const codeOf = (item: string): number => {
    const [named] = [...names].find(([, name]) => name.toLowerCase() === item.toLowerCase()) ?? [];
    return named ?? Number(readWhole(item.replace(/ ?=.*/, '')) ?? readBoolean(item));
  };
  const items =
    Number.isNaN(codeOf(cell)) || /[,;]/.test(cell) ? cell.split(/\s*[;,|\n]\s*|(?<=\d) +(?=\d)/) : [cell];
  const codes = items.filter(Boolean).map(codeOf);
  return codes.length > 0 && codes.every(Number.isSafeInteger) ? codes : undefined;
}

const MOST_INVALID = 32;

/** As bit patterns, so that -1, 65535 and 0xFFFF are the same. Undefined if one does not fit the type. */
export function readInvalid(cell: string, bits: number, isFloat: boolean): bigint[] | undefined {
  // In a float, a comma without a space is a decimal comma.
  const items = cell.split(isFloat ? /[;|\s]+|, +/ : /[;|,\s]+/, MOST_INVALID + 1);
  // "65 535" is one number to some, and two to others.
  if (items.length > MOST_INVALID || /(^|[^\dx])[1-9]\d?[\s,]\d{3}(?!\d)/i.test(cell)) return undefined;
  const patterns = items
    // NaN is no value in any case.
    .filter((item) => item !== '' && !(isFloat && /^nan$/i.test(item)))
    .map((item) => (isFloat ? (readHex(item) ?? floatPattern(item, bits)) : readWhole(item)));
  const fits = (pattern: bigint | undefined): pattern is bigint =>
    pattern !== undefined && pattern < 1n << BigInt(bits) && pattern >= -(1n << BigInt(bits - 1));
  return patterns.every(fits) ? patterns.map((pattern) => BigInt.asUintN(bits, pattern)) : undefined;
}

function floatPattern(item: string, bits: number): bigint | undefined {
  const value = readDecimal(item);
  if (value === undefined) return undefined;
  const view = new DataView(new ArrayBuffer(8));
  if (bits === 32) view.setFloat32(4, value);
  else view.setFloat64(0, value);
  return view.getBigUint64(0);
}
