// The cells that hold one of a few words.
import type { Severity } from '../../../device/point';
import type { Table } from '../../../modbus/tables';
import type { ByteOrder } from '../../../registers/byte-order';
import { inLatin } from './figures';
import { glossary, LONGEST_KEYWORD } from '../../../support/spelling';

export const registersNamed = glossary<Table>({
  holding: `(read)?(analogoutput)?holding(reg|registers?)? hr hreg 4xx* 4xxxx регистры?хранения хранения
    holdingрегистры?`,
  input:
    '(read)?(analoginput|input)(reg|registers?)? ir ireg 3xx* регистры?ввода входн(ой|ые)регистры? inputрегистры?',
  coil: '(read)?(discreteoutput)?coils?(status)? co 0xx* катушк[аи] регистры?флагов ячейк[аи]',
  discrete: '(read)?discrete(inputs?)?(contacts)? (read)?inputstatus di 1xx* дискретн(ый|ые)входы?',
});

const READ_BY: Readonly<Record<number, Table>> = { 1: 'coil', 2: 'discrete', 3: 'holding', 4: 'input' };
const WRITTEN_BY: Readonly<Record<number, Table>> = { 5: 'coil', 15: 'coil', 6: 'holding', 16: 'holding' };

/** By name or by function codes. A device may serve a row in two ways, as in `03/04`. */
export function readRegisters(cell: string): Table[] | undefined {
  if (cell.length > LONGEST_KEYWORD) return undefined;
  const named = registersNamed(cell) ?? registersNamed(cell.replace(/\(.*\)|0x\d+|\d+h?/gi, ''));
  if (named) return [named];
  const codes = inLatin(cell)
    .split(/\s*(?:[/,;&]|\bor\b|или)\s*|\s+(?=\d|f)(?<=[\dh]\s+)/)
    .map((code) => {
      const [, prefix, digits = '', ending] =
        /^(?:fc?|function)?\s*(0x)?([\da-f]{1,2})(h)?$/.exec(code) ?? [];
      return (prefix ?? ending) ? parseInt(digits, 16) : Number(digits);
    });
  const kindsBy = (functions: typeof READ_BY): Table[] => [
    ...new Set(codes.flatMap((code) => functions[code] ?? [])),
  ];
  const [read, written] = [kindsBy(READ_BY), kindsBy(WRITTEN_BY)];
  // Beside a reading function, 10 is function 10h.
  const isKnown = (code: number): boolean =>
    code in READ_BY || code in WRITTEN_BY || (code === 10 && read.length > 0);
  return codes.every(isKnown) ? (read.length > 0 ? read : written) : undefined;
}

/** "Little-endian" is not here: makers say it of CDAB and of DCBA. */
export const readOrder = glossary<ByteOrder | 'BA'>({
  ABCD: 'ab abcd abcdefgh be bebe big(endian)? (msw|msb|highword)first старш(ее|им)слово?м?(вперед|первым)',
  CDAB: `cdab ghefcdab bele words?swap(ped)? swap(ped)?words? (lsw|lowword)first littleendianbyteswap
    младш(ее|им)слово?м?(вперед|первым)`,
  BADC: 'badc badcfehg lebe bytes?swap(ped)? swap(ped)?bytes? bigendianbyteswap',
  DCBA: 'dcba hgfedcba lele',
  BA: 'ba',
});

export const readAccess = glossary<'read' | 'write' | 'both'>({
  read: 'r ro rd read(only)? ч чт (только)?(для)?чтени[ея]',
  write: 'w wo write(only)? зап (только)?запись',
  both: 'rw wr read(and)?write writeread write?able чз чт(зап?|зп) чтениеи?запись записьи?чтение',
});

export const readSeverity = glossary<Severity>({
  alarm: 'alarm авари(я|йная|йный) тревога',
  warning: 'warn(ing)? предупре(ждение|дительная|дительный)',
  info: 'info(rmation)? инфо(рмация)? событие',
});
