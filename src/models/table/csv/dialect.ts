// What a column means beyond its role: its heading and its other cells tell how to read each cell.
import { readAddress } from '../cells/address';
import { isSmallWhole, readDecimal } from '../cells/figures';
import { readAccess } from '../cells/keywords';
import { readType } from '../cells/type';
import { readUnit } from '../cells/unit';
import type { TableOptions } from '../config';
import { HEX, type Role } from './headings';
import type { Layout, TableColumn } from './layout';
import type { Line } from './lines';

export interface Dialect {
  /** `unclear`: some addresses have hexadecimal letters and no mark, or a sentence speaks of that, so 0010 may be 10 or 16. */
  readonly radix: 'decimal' | 'hex' | 'unclear';
  /** What the scale column holds. The user must decide one that is only maybe so. */
  readonly scaling: 'multiplier' | 'divisor' | 'exponent' | 'decimals' | 'maybeExponent' | 'maybeDivisor';
  /** The table gives its scales in a way that is understood. */
  readonly hasScales: boolean;
  /** The scale column gives the resolution, which for a float is no scale. */
  readonly isResolution: boolean;
  /** What the length column counts: bits (1), bytes (8) or registers (16). */
  readonly lengthBits: number;
  /** The access column holds yes and no. */
  readonly isAccessFlag: boolean;
  /** What a bare W means. Some tables mark all that can be written with it, and never say RW. */
  readonly bareW: 'writeOnly' | 'writable' | 'maybeWritable' | 'maybeWriteOnly';
  readonly hasSeveralUnits: boolean;
  /** The word with which a tool begins the lines that are rows. */
  readonly rowMark: string | undefined;
}

export const BARE_HEX = /^(?=.*\d)[\da-f]{2,4}$/i;

export function dialectOf(
  { roles, columns }: Layout,
  rows: readonly Line[],
  options: TableOptions,
  saysHex: boolean,
): Dialect {
  const heading = (role: Role): string => roles.get(role)?.heading ?? '';
  const cells = (role: Role): readonly string[] => roles.get(role)?.cells ?? [];
  // "E1" is rather an error's code.
  const hasBareHex = cells('address').some(
    (cell) => BARE_HEX.test(cell) && /^\d|.{4}/.test(cell) && !readAddress(cell),
  );
  const isHex =
    roles.get('address')?.decided === 'hex' ||
    (HEX.test(heading('address')) && !/dec|дес/i.test(heading('address')));
  const [first] = columns;
  const isMarked = first?.heading === '' && ![...roles.values()].includes(first);
  return {
    radix: isHex
      ? 'hex'
      : (hasBareHex || saysHex) && roles.get('address')?.decided !== 'decimal'
        ? 'unclear'
        : 'decimal',
    scaling: scalingOf(roles.get('scale'), options),
    hasScales:
      cells('scale').length + cells('formula').length > 0 ||
      cells('unit').some((cell) => readUnit(cell).step) ||
      [...options.types.values(), ...cells('type')].some((cell) => readType(cell)?.step),
    isResolution: /resol|разреш|дискрет/i.test(heading('scale')),
    lengthBits: /byte|байт/i.test(heading('length'))
      ? 8
      : /bit|бит/i.test(heading('length'))
        ? 1
        : lengthBitsOf(roles, rows),
    isAccessFlag: /writ|rw|r\/w|запис/i.test(heading('access')),
    bareW: bareWOf(heading('access'), cells('access')),
    hasSeveralUnits: new Set(cells('unitId')).size > 1,
    rowMark: isMarked ? commonest(first.cells) : undefined,
  };
}

function scalingOf(column: TableColumn | undefined, { factor }: TableOptions): Dialect['scaling'] {
  const { heading = '', cells = [], decided } = column ?? {};
  if (decided === 'multiplier' || decided === 'divisor' || decided === 'exponent' || decided === 'decimals')
    return decided;
  if (factor === 'exponent' || /expon|power of|10 ?\^|степен|степін/i.test(heading)) return 'exponent';
  if (factor === 'divides' || /divis|divid|делит|дільн/i.test(heading)) return 'divisor';
  const numbers = cells.flatMap((cell) => readDecimal(cell) ?? []);
  const areSmall = numbers.every((number) => isSmallWhole(String(number)));
  // Nobody multiplies by -3, or by 0.
  if (numbers.some((number) => isSmallWhole(String(number)) && (number < -1 || (areSmall && number <= 0))))
    return 'maybeExponent';
  return /gain/i.test(heading) && numbers.every((number) => number >= 1) ? 'maybeDivisor' : 'multiplier';
}

/** No device has this many registers that can only be written, and none that can be read too. */
const MANY_WRITTEN = 20;

function bareWOf(heading: string, cells: readonly string[]): Dialect['bareW'] {
  if (cells.some((cell) => readAccess(cell) === 'both')) return 'writeOnly';
  if (/write?able/i.test(heading)) return 'writable';
  return cells.filter(isBareW).length >= MANY_WRITTEN ? 'maybeWritable' : 'maybeWriteOnly';
}

export const isBareW = (cell: string): boolean =>
  readAccess(cell) === 'write' && !/o|тольк|тільк|лише/i.test(cell);

/** "Size" counts bytes or bits only if the rows of a known width say so. */
function lengthBitsOf(roles: Layout['roles'], rows: readonly Line[]): number {
  const [type, length] = [roles.get('type'), roles.get('length')];
  if (!type || !length || /reg|word|рег|слов/i.test(length.heading)) return 16;
  const bitsEach = rows.map(
    ({ cells }) =>
      (readType(cells[type.index] ?? '')?.bits ?? NaN) / (readDecimal(cells[length.index] ?? '') ?? NaN),
  );
  return [16, 8, 1].find((bits) => bitsEach.includes(bits)) ?? 16;
}

/** The cell that fills more than half of a column. */
function commonest(cells: readonly string[]): string | undefined {
  const middle = cells.toSorted()[cells.length >> 1];
  return 2 * cells.filter((cell) => cell === middle).length > cells.length ? middle : undefined;
}
