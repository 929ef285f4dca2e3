// Which column holds what.
import { quote } from '../../../support/format';
import { isBlank } from '../../../support/spelling';
import { looksLikeAddress, looksLikeModicon, readAddress } from '../cells/address';
import { readAccess, readRegisters, registersNamed } from '../cells/keywords';
import { readType } from '../cells/type';
import type { TableOptions } from '../config';
import { COLUMN_MEANINGS, decidedMeaning, type ColumnMeaning } from '../decisions';
import { HEX, readHeading, type Role } from './headings';
import { isText } from './lines';
import { isSameHeading, type Section } from './sections';
import { TableError } from './table-error';

export interface TableColumn {
  /** From 0. */
  readonly index: number;
  readonly heading: string;
  /** Those of its cells that hold something. */
  readonly cells: readonly string[];
  /** What the user has said it holds. */
  readonly decided?: ColumnMeaning;
}

export interface Layout {
  readonly columns: readonly TableColumn[];
  readonly roles: ReadonlyMap<Role, TableColumn>;
  /** Their cells are remarks for people. */
  readonly notes: readonly TableColumn[];
  /** These have no role, and are not known to be harmless. */
  readonly unused: readonly TableColumn[];
}

/** These may stand in several columns without a change to any value. */
const HARMLESS: readonly Role[] = ['name', 'label', 'address', 'notes'];
const SAMPLE = 200;

export function columnsOf({ headings, lines }: Section, { decisions }: TableOptions): TableColumn[] {
  const rows = lines.filter((line) => !isText(line));
  const width = headings?.cells.length ?? Math.max(0, ...rows.map((row) => row.cells.length));
  return Array.from({ length: width }, (_, index) => {
    const column = { index, heading: headings?.cells[index] ?? '' };
    const cells = rows.map((row) => row.cells[index] ?? '').filter((cell) => !isBlank(cell));
    return { ...column, cells, decided: decidedMeaning(column, decisions) };
  });
}

/** Throws BAD_CONFIG. */
export function layoutOf(section: Section, options: TableOptions): Layout {
  const columns = columnsOf(section, options);
  const roles = new Map<Role, TableColumn>();
  for (const [role, choice] of options.columns) {
    if (choice !== 0) roles.set(role, chosenColumn(columns, role, choice));
  }
  const isOpen = (role: Role): boolean =>
    !roles.has(role) && !(options.columns as ReadonlyMap<Role, unknown>).has(role);
  const taken = new Set(roles.values());
  const claims = columns
    .filter((column) => !taken.has(column) && column.decided !== '')
    .flatMap((column) => claimOf(column, section, columns) ?? [])
    .sort(
      (a, b) => Number(a.column.cells.length === 0) - Number(b.column.cells.length === 0) || a.rank - b.rank,
    );

  const addresses = claims.filter((claim) => claim.roles[0] === 'address').map((claim) => claim.column);
  if (isOpen('address') && addresses[0]) roles.set('address', pickAddress(addresses, section, options));
  for (const choice of [0, 1]) {
    for (const { column, roles: wanted } of claims) {
      const role = wanted[choice];
      const isFree = ![...roles.values()].includes(column) && !addresses.includes(column);
      if (
        role &&
        role !== 'notes' &&
        isFree &&
        isOpen(role) &&
        (choice === 0 || HARMLESS.includes(role) || !roles.has('address'))
      )
        roles.set(role, column);
    }
  }
  const otherName = claims.find(
    ({ column, roles: [role] }) => role === 'name' && column !== roles.get('name'),
  );
  if (otherName && !options.columns.has('name')) roles.set('otherName', otherName.column);
  const labels = roles.get('label');
  if (labels && isOpen('name')) roles.set('name', labels);
  completePair(roles, columns);
  if (!roles.has('name') || !roles.has('address')) throw missingColumns(roles);

  const used = new Set([...roles.values(), ...addresses]);
  const rest = columns.filter(
    (column) => !used.has(column) && column.cells.length > 0 && column.decided !== '',
  );
  const rolesOf = ({ heading }: TableColumn): readonly Role[] | undefined => readHeading(heading)?.roles;
  const isHarmless = (column: TableColumn): boolean =>
    rolesOf(column)?.every((role) => HARMLESS.includes(role)) ?? countsRows(column);
  const isSwitchedOff = (column: TableColumn): boolean =>
    [...options.columns].some(([role, choice]) => choice === 0 && rolesOf(column)?.includes(role));
  return {
    columns,
    roles,
    notes: rest.filter((column) => isHarmless(column) && rolesOf(column)?.length),
    unused: rest.filter((column) => !isHarmless(column) && !isSwitchedOff(column)),
  };
}

/** 1, 2, 3, 4 and so on. */
const countsRows = ({ cells }: TableColumn): boolean =>
  cells.length > 3 && cells.every((cell, index) => Number(cell) === Number(cells[0]) + index);

export const titleOf = ({ heading, index }: TableColumn): string =>
  heading === '' ? String(index + 1) : quote(heading);

function chosenColumn(columns: readonly TableColumn[], role: Role, choice: string | number): TableColumn {
  const found =
    typeof choice === 'number'
      ? columns[choice - 1]
      : (columns.find(({ heading }) => heading === choice) ??
        columns.find(({ heading }) => isSameHeading(heading, choice)));
  if (found) return found;
  throw new TableError(
    'columns',
    `"columns.${role}" is ${quote(choice)}, but the table has no such column. Choose another.`,
    `Для "${role}" выбран столбец ${quote(choice)}, но в таблице его нет. Выберите другой.`,
  );
}

const most = ({ cells }: TableColumn, test: (cell: string) => unknown): boolean => {
  const sample = cells.slice(0, SAMPLE);
  return sample.length > 0 && 2 * sample.filter(test).length >= sample.length;
};

interface Claim {
  readonly column: TableColumn;
  readonly roles: readonly Role[];
  readonly rank: number;
}

/** What its heading allows, and its cells bear out. */
function claimOf(column: TableColumn, section: Section, columns: readonly TableColumn[]): Claim | undefined {
  const [decided] = column.decided ? COLUMN_MEANINGS[column.decided] : [];
  if (decided) return { column, roles: [decided], rank: -1 };
  const heading = readHeading(column.heading);
  if (!heading) return undefined;
  const { roles, rank } = heading;
  const only = (role: Role): Claim => ({ column, roles: [role], rank });
  const may = (role: Role): boolean => roles.includes(role);
  if (may('offset')) return only(isAddressOffset(column, section, columns) ? 'address' : 'offset');
  if (may('registers') && most(column, (cell) => readType(cell) && !registersNamed(cell)))
    return only('type');
  if (may('registers') && most(column, registersNamed)) return only('registers');
  if (may('access') && most(column, readAccess)) return only('access');
  if (may('registers') && may('length')) {
    const { cells } = column;
    const areLengths =
      cells.some((cell) => cell === '1' || cell === '2') &&
      !cells.some((cell) => cell === '3' || /\D/.test(cell));
    return only(
      areLengths
        ? 'length'
        : most(column, readRegisters) || !holdsAddresses(column)
          ? 'registers'
          : 'address',
    );
  }
  if (may('name') && !may('label') && roles[0] !== 'name')
    return only(holdsAddresses(column) ? (roles[0] ?? 'name') : 'name');
  return { column, roles: may('type') ? ['type'] : roles, rank };
}

const addressIn = ({ heading }: TableColumn, cell = ''): number | undefined =>
  readAddress(cell.replace(/^\+/, ''), HEX.test(heading))?.number;

/** "Offset" is an address if there is no other, or if it runs in step with the other, block by block. */
function isAddressOffset(column: TableColumn, { lines }: Section, columns: readonly TableColumn[]): boolean {
  const others = columns.filter(
    (other) => readHeading(other.heading)?.roles[0] === 'address' && holdsAddresses(other),
  );
  if (others.length === 0) return most(column, looksLikeAddress);
  const runsInStep = (other: TableColumn): boolean => {
    const all = distances(other, column, lines);
    return all.length > 1 && 2 * new Set(all).size <= all.length;
  };
  return 2 * new Set(column.cells).size > column.cells.length && others.some(runsInStep);
}

const holdsAddresses = (column: TableColumn): boolean =>
  most(column, (cell) => /^\d{3}/.test(cell) || readAddress(cell, HEX.test(column.heading)));

/** By how much the addresses of two columns differ, row by row. */
function distances(a: TableColumn, b: TableColumn, lines: Section['lines']): number[] {
  return lines
    .slice(0, SAMPLE)
    .map(({ cells }) => (addressIn(a, cells[a.index]) ?? NaN) - (addressIn(b, cells[b.index]) ?? NaN))
    .filter((distance) => !Number.isNaN(distance));
}

/** Manuals print an address in two ways. If they differ, only the addressing or the user can tell which is meant. */
function pickAddress(
  all: readonly TableColumn[],
  { lines }: Section,
  { addressing }: TableOptions,
): TableColumn {
  const filled = all.filter(holdsAddresses);
  const fitting = filled.filter((column) => most(column, looksLikeModicon) === (addressing === 'modicon'));
  const [first, ...others] = [fitting, filled, all].find((some) => some.length > 0) as [
    TableColumn,
    ...TableColumn[],
  ];
  // Beside 40351, a 350 is the same register, but an 8 counts from the start of a block.
  const isAnother = (other: TableColumn): boolean =>
    addressing !== 'modicon' &&
    other !== first &&
    distances(other, first, lines).some((distance) => distance > 0) &&
    distances(other, first, lines).every((distance) => distance % 10000 > 1);
  const rival =
    others.find((other) => distances(first, other, lines).some((distance) => distance !== 0)) ??
    filled.find(isAnother);
  if (!rival) return first;
  throw new TableError(
    'columns',
    `The columns ${titleOf(first)} and ${titleOf(rival)} hold different addresses. Choose one in "columns".`,
    `В столбцах ${titleOf(first)} и ${titleOf(rival)} разные адреса. Выберите один из них.`,
  );
}

/** Two columns need no headings, if only one of them holds addresses. */
function completePair(roles: Map<Role, TableColumn>, columns: readonly TableColumn[]): void {
  const [address, ...more] = columns.filter((column) => most(column, looksLikeAddress));
  const name = columns.find((column) => column !== address);
  if (columns.length !== 2 || !address || !name || more.length > 0) return;
  if (!roles.has('address')) roles.set('address', address);
  if (!roles.has('name')) roles.set('name', name);
}

function missingColumns(roles: Layout['roles']): Error {
  const missing = (['name', 'address'] as const).filter((role) => !roles.has(role));
  const russian = missing.map((role) => (role === 'name' ? 'имя' : 'адрес')).join(' и ');
  return new TableError(
    'columns',
    `No heading tells which column holds the ${missing.join(' and the ')}. Choose it in "columns". Cells must be separated by tabs, commas or semicolons.`,
    `По заголовкам не видно, в каком столбце ${russian}. Выберите столбцы. Ячейки должны разделяться табуляцией, запятой или точкой с запятой.`,
  );
}
