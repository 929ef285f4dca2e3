// What a column means beyond its role: its heading and its other cells tell how to read each cell.
import { readAddress } from '../cells/address';
import { readDecimal } from '../cells/figures';
import { readType } from '../cells/type';
import type { TableOptions } from '../config';
import { HEX, type Role } from './headings';
import type { Layout } from './layout';
import type { Line } from './lines';

export interface Dialect {
  /** `unclear`: some addresses have hexadecimal letters and no mark, so 0010 may be 10 or 16. */
  readonly radix: 'decimal' | 'hex' | 'unclear';
  readonly divides: boolean;
  /** The scale column gives the resolution, which for a float is no scale. */
  readonly isResolution: boolean;
  /** What the length column counts: bits (1), bytes (8) or registers (16). */
  readonly lengthBits: number;
  /** The access column holds yes and no. */
  readonly isAccessFlag: boolean;
  readonly hasSeveralUnits: boolean;
  /** The word with which a tool begins the lines that are rows. */
  readonly rowMark: string | undefined;
}

export const BARE_HEX = /^(?=.*\d)[\da-f]{4}$/i;

export function dialectOf({ roles, columns }: Layout, rows: readonly Line[], options: TableOptions): Dialect {
  const heading = (role: Role): string => roles.get(role)?.heading ?? '';
  const cells = (role: Role): readonly string[] => roles.get(role)?.cells ?? [];
  const hasBareHex = cells('address').some((cell) => BARE_HEX.test(cell) && !readAddress(cell));
  const isHex = HEX.test(heading('address')) && !/dec|дес/i.test(heading('address'));
  const [first] = columns;
  const isMarked = first?.heading === '' && ![...roles.values()].includes(first);
  return {
    radix: isHex ? 'hex' : hasBareHex ? 'unclear' : 'decimal',
    divides: options.factor === 'divides' || /divis|divid|делит/i.test(heading('scale')),
    isResolution: /resol|разреш|дискрет/i.test(heading('scale')),
    lengthBits: /byte|байт/i.test(heading('length'))
      ? 8
      : /bit|бит/i.test(heading('length'))
        ? 1
        : lengthBitsOf(roles, rows),
    isAccessFlag: /writ|rw|r\/w|запис/i.test(heading('access')),
    hasSeveralUnits: new Set(cells('unitId')).size > 1,
    rowMark: isMarked ? commonest(first.cells) : undefined,
  };
}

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
