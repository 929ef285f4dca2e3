import type { ByteOrder } from '../../../registers/byte-order';
import { readFactor } from './figures';
import { glossary, LONGEST_KEYWORD } from '../../../support/spelling';

/** A type cell. What it leaves open, the row's other cells must tell. */
export interface WrittenType {
  readonly kind: 'bool' | 'uint' | 'int' | 'float' | 'bcd' | 'signMagnitude' | 'text' | 'reserved';
  /** Absent for `int`, which is 16 bits to some makers and 32 to others. */
  readonly bits?: number;
  readonly order?: ByteOrder;
  /** From `int16 * 0.1`. */
  readonly step?: number;
  /** From `string[8]`, in registers. */
  readonly count?: number;
}

type Name = `${WrittenType['kind']}:${number | ''}`;

const nameOf = glossary<Name>({
  'bool:':
    'bool boolean bit 1bit flag coil discrete digital бит 1бит битов[ыи]й флаг прапорець логическ(ий|ое) логичн(ий|е) булев(о|ый)?',
  'uint:8': 'byte байт usint uchar',
  'uint:16': 'u?word ushort слово',
  'int:16': 'short(int)? smallint sword sunssf',
  'uint:32': 'u?dword doubleword longword udint ulong двойноеслово',
  'int:32': 'dint long(int)? sdword',
  'uint:64': 'u?qword lword ulint ulonglong',
  'int:64': 'lint longlong sqword',
  'float:32': `float(ingpoint)? real single(precision)?(float)? вещественн(ое|ый)(число)? дийсн(е|ий)(число)? (число)?з(рухомою|плаваючою)(комою|точкою)
    (число)?сплавающей(точкой|запятой)`,
  'float:64': 'double(precision)?(float)? lreal',
  'uint:':
    'uint u unsigned(int|integer)? беззнаков(ое|ый)(целое)? целоебеззнака целоебеззнаковое беззнаков(е|ий)(циле)? цилебеззнак[ау]',
  'int:':
    'int(eger)? signed(int|integer)? знаков(ое|ый)(целое)? цел(ое|ый)(сознаком|знаковое)? циле(зизнаком)?',
  'bcd:': 'bcd',
  'text:': 'text string str ascii(string)? utf8 chars? строка текст рядок',
  'reserved:': 'reserved? pad резерв',
});

/** Words that make a type together with a number of bits. */
const kindOf = glossary<WrittenType['kind']>({
  uint: `u ui uns uint intu ulong ushort unsigned(int|integer|short|long)? (int|integer)unsigned d?word
    bitmap bitfield bitmask enum acc беззнаков(ое|ый)(целое)? целоебеззнака целоебеззнаковое
    беззнаков(е|ий)(циле)? цилебеззнак[ау]`,
  int: `i s si sint ints int(eger)? short long signed(int|integer|short|long)? (int|integer)signed
    знаков(ое|ый)(целое)? цел(ое|ый)(сознаком|знаковое)? циле(зизнаком)?`,
  float: 'f fp float(ingpoint)? real double вещественн(ое|ый)',
  bcd: 'bcd',
  signMagnitude: 'sign(ed|and)?magnitude',
});

/** As ioBroker and Node.js end their type names. */
const ENDINGS: Readonly<Record<string, ByteOrder>> = { be: 'ABCD', sw: 'CDAB', sb: 'BADC', le: 'DCBA' };

export function readType(cell: string): WrittenType | undefined {
  if (cell.length > LONGEST_KEYWORD) return undefined;
  const [, name = cell, factor] = /^(.+?)\s*([*×/].*|\sx\s*\d.*)$/.exec(cell) ?? [];
  const step = factor === undefined ? undefined : readFactor(factor.trim())?.value;
  if (factor !== undefined && step === undefined) return undefined;
  const text = name
    .toLowerCase()
    .replace(/\(?\b([lh])s?w, ?(?!\1)[lh]s?w\)?$/, (_, first) => (first === 'l' ? 'cdab' : 'abcd'))
    .replace(/ieee[ -]?754/, /float|real|single|double/i.test(name) ? '' : 'float');
  const plain = readPlain(text);
  if (plain) return { ...plain, step };
  const [, stem = '', ending = ''] = /^(.+?)\W*_?(be|le|sw|sb|abcd|cdab|badc|dcba)\)?$/.exec(text) ?? [];
  const ordered = readPlain(stem);
  return ordered && { ...ordered, step, order: ENDINGS[ending] ?? (ending.toUpperCase() as ByteOrder) };
}

function readPlain(text: string): WrittenType | undefined {
  const named = readName(text);
  if (named) return named;
  const [, before = '', digits, after = ''] = /^(\D*)(\d{1,3})(\D*)$/.exec(text.replace(/_t$/, '')) ?? [];
  if (digits === undefined) return undefined;
  const number = Number(digits);
  const isInBytes = /^\W*(bytes?|байта?)/.test(after);
  const words = before + after.replace(/^[\s_-]*(bits?|б[иі]т(?:а|и|ів)?|bytes?|байта?)/, '');
  const sized = readName(words)?.kind;
  if (sized === 'reserved') return { kind: sized };
  if (sized === 'text')
    return { kind: sized, count: isInBytes || words.includes('char') ? Math.ceil(number / 2) : number };
  // `word[16]` is an array.
  if (/[[(]\s*$/.test(before) && /^\s*[\])]/.test(after)) return undefined;
  const bits = isInBytes ? 8 * number : number;
  // `4bit` is a part of a register, and has no sign.
  if (/^\W*$/.test(before) && /^[\s_-]*bits?$/.test(after) && bits < 16 && bits > 0)
    return { kind: 'uint', bits };
  const kind = kindOf(words);
  const widths = kind === 'float' ? [32, 64] : kind === 'int' || kind === 'uint' ? [8, 16, 32, 64] : [16, 32];
  return kind && widths.includes(bits) ? { kind, bits } : undefined;
}

function readName(text: string): WrittenType | undefined {
  const [, sign, rest = ''] = /^(unsigned|signed)[\s_]*((?:short|long|word|char).*)$/.exec(text) ?? [];
  const [kind, bits] = nameOf(sign ? rest : text)?.split(':') ?? [];
  if (kind === undefined) return undefined;
  if (!sign) return { kind: kind as WrittenType['kind'], bits: bits ? Number(bits) : undefined };
  return { kind: sign === 'signed' ? 'int' : 'uint', bits: kind === 'text' ? 8 : Number(bits) };
}
