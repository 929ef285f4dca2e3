// The cells that hold one of a few words.
import type { Severity } from '../../../device/point';
import type { Table } from '../../../modbus/tables';
import type { ByteOrder } from '../../../registers/byte-order';
import type { WriteFunction } from '../terms';
import { inLatin } from './figures';
import { glossary, LONGEST_KEYWORD } from '../../../support/spelling';

export const registersNamed = glossary<Table>({
  holding: `(read)?(analogoutput)?holding(reg|registers?)? hr hreg 4xx* 4xxxx регистр[ыи]?(хранения|зберигання) хранения
    holdingрегистры?`,
  input:
    '(read)?(analoginput|input)(reg|registers?)? ir ireg 3xx* регистр[ыи]?(ввод[ау]|введення) вх[ои]дн(ой|ые|ий|и)регистр[ыи]? inputрегистры?',
  coil: '(read)?(discreteoutput)?coils?(status)? co 0xx* к[ао]тушк[аи] регистры?флагов ячейк[аи]',
  discrete:
    '(read)?discrete(inputs?)?(contacts)? (read)?inputstatus di 1xx* дискретн(ый|ые|ий|и)вх[ои]д[ыи]?',
});

const READ_BY: Readonly<Record<number, Table>> = { 1: 'coil', 2: 'discrete', 3: 'holding', 4: 'input' };
const WRITTEN_BY: Readonly<Record<number, Table>> = { 5: 'coil', 15: 'coil', 6: 'holding', 16: 'holding' };

function functionsIn(cell: string): number[] {
  return inLatin(cell.slice(0, LONGEST_KEYWORD))
    .split(/\s*(?:[/,;&]|\bor\b|или)\s*|\s+(?=\d|f)(?<=[\dh]\s+)/)
    .map((code) => {
      const [, prefix, digits = '', ending] =
        /^(?:fc?|function)?\s*(0x)?([\da-f]{1,2})(h)?$/.exec(code) ?? [];
      return (prefix ?? ending) ? parseInt(digits, 16) : Number(digits);
    });
}

/** The function that writes a register, if the cell lists only one. */
export function readWriteFunction(cell: string): WriteFunction | undefined {
  const codes = functionsIn(cell);
  const [hasSingle, hasMultiple] = [codes.includes(6), codes.includes(16) || codes.includes(10)];
  return hasSingle === hasMultiple ? undefined : hasSingle ? 6 : 16;
}

/** By name or by function codes. A device may serve a row in two ways, as in `03/04`. */
export function readRegisters(cell: string): Table[] | undefined {
  if (cell.length > LONGEST_KEYWORD) return undefined;
  const named = registersNamed(cell) ?? registersNamed(cell.replace(/\(.*\)|0x\d+|\d+h?/gi, ''));
  if (named) return [named];
  const codes = functionsIn(cell);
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
  read: 'r ro rd read(only)? ч чт (только)?(для)?чтени[ея] (тильки|лише)?(для)?читання',
  write: 'w wo write(only)? зап (только|тильки|лише)?запись?',
  both: 'rw wr read(and)?write writeread write?able чз чт(зап?|зп) чтениеи?запись записьи?чтение читання(и|та)?запис',
});

/** As a column that tells signed values has it. */
export const readSign = glossary<'signed' | 'unsigned'>({
  signed: 'y yes true 1 ja да так s signed сознаком знаков.*',
  unsigned: 'n no false 0 nein ни u unsigned беззнак.*',
});

export const readSeverity = glossary<Severity>({
  alarm: 'alarm авари(я|йная|йный) тр[еи]вога',
  warning: 'warn(ing)? предупре(ждение|дительная|дительный) попередження',
  info: 'info(rmation)? инфо(рмация)? событие подия',
});
