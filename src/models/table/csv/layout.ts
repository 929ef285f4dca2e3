// Which column holds what.
import { quote } from '../../../support/format';
import { label } from '../../../support/label';
import { looksLikeAddress, looksLikeModicon, readAddress } from '../cells/address';
import { readFactor } from '../cells/figures';
import { readAccess, readOrder, readRegisters, registersNamed } from '../cells/keywords';
import { isBlank } from '../../../support/spelling';
import { readType } from '../cells/type';
import type { TableOptions } from '../config';
import type { Remark } from '../terms';
import { HEX, readHeading, type Role } from './headings';
import { isAlone, isSameHeading, type Section } from './sections';
import { TableError } from './table-error';

export interface TableColumn {
  /** From 0. */
  readonly index: number;
  readonly heading: string;
  /** Those of its cells that hold something. */
  readonly cells: readonly string[];
}

export interface Layout {
  readonly columns: readonly TableColumn[];
  readonly roles: ReadonlyMap<Role, TableColumn>;
  readonly warnings: readonly Remark[];
}

/** These may stand in several columns without a change to any value. */
const HARMLESS: readonly Role[] = ['name', 'label', 'address'];
const SAMPLE = 200;

export function columnsOf({ headings, rows }: Section): TableColumn[] {
  const full = rows.filter((row) => !isAlone(row));
  const width = headings?.cells.length ?? Math.max(0, ...full.map((row) => row.cells.length));
  return Array.from({ length: width }, (_, index) => ({
    index,
    heading: headings?.cells[index] ?? '',
    cells: full.map((row) => row.cells[index] ?? '').filter((cell) => !isBlank(cell)),
  }));
}

/** Throws BAD_CONFIG. */
export function layoutOf(section: Section, options: TableOptions): Layout {
  const columns = columnsOf(section);
  const roles = new Map<Role, TableColumn>();
  for (const [role, choice] of options.columns) {
    if (choice !== 0) roles.set(role, chosenColumn(columns, role, choice));
  }
  const isOpen = (role: Role): boolean =>
    !roles.has(role) && !(options.columns as ReadonlyMap<Role, unknown>).has(role);
  const taken = new Set(roles.values());
  const claims = columns
    .filter((column) => !taken.has(column))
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
  const line = (section.headings ?? section.rows[0])?.number ?? 1;
  const unused = columns.filter((column) => !used.has(column) && mayChangeValues(column));
  return { columns, roles, warnings: unused.map((column) => ({ line, text: unusedWarning(column) })) };
}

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
  const heading = readHeading(column.heading);
  if (!heading) return undefined;
  const { roles, rank } = heading;
  const only = (role: Role): Claim => ({ column, roles: [role], rank });
  const may = (role: Role): boolean => roles.includes(role);
  const holdsAddresses = most(column, (cell) => readAddress(cell, HEX.test(column.heading)));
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
      areLengths ? 'length' : most(column, readRegisters) || !holdsAddresses ? 'registers' : 'address',
    );
  }
  if (may('name') && !may('label') && roles[0] !== 'name')
    return only(holdsAddresses ? (roles[0] ?? 'name') : 'name');
  return { column, roles: may('type') ? ['type'] : roles, rank };
}

/** "Offset" is the address if there is no other, or if it runs in step with the other. */
function isAddressOffset(column: TableColumn, { rows }: Section, columns: readonly TableColumn[]): boolean {
  const others = columns.filter(
    (other) =>
      readHeading(other.heading)?.roles[0] === 'address' &&
      other.cells.some((cell) => readAddress(cell, HEX.test(other.heading))),
  );
  if (!most(column, looksLikeAddress)) return false;
  const varies = new Set(column.cells).size > 1;
  return others.length === 0 || (varies && others.some((other) => distances(other, column, rows).size === 1));
}

/** By how much the addresses of two columns differ, row by row. */
function distances(a: TableColumn, b: TableColumn, rows: Section['rows']): Set<number> {
  const numberIn = ({ index, heading }: TableColumn, cells: readonly string[]): number =>
    readAddress(cells[index] ?? '', HEX.test(heading))?.number ?? NaN;
  const all = rows.slice(0, SAMPLE).map(({ cells }) => numberIn(a, cells) - numberIn(b, cells));
  return new Set(all.filter((distance) => !Number.isNaN(distance)));
}

/** Manuals print an address in two ways. If they differ, only the addressing or the user can tell which is meant. */
function pickAddress(
  all: readonly TableColumn[],
  { rows }: Section,
  { addressing }: TableOptions,
): TableColumn {
  const filled = all.filter(({ cells }) => cells.length > 0);
  const fitting = filled.filter((column) => most(column, looksLikeModicon) === (addressing === 'modicon'));
  const [first, ...others] = [fitting, filled, all].find((some) => some.length > 0) as [
    TableColumn,
    ...TableColumn[],
  ];
  const rival = others.find((other) => [...distances(first, other, rows)].some((distance) => distance !== 0));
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

const TELLING_HEADING =
  /scal|fact|mult|div|gain|coef|formul|decimal|swap|endian|sign|mask|ratio|expon|множ|коэф|делит|знак|маск|формул/i;

function mayChangeValues(column: TableColumn): boolean {
  const roles = readHeading(column.heading)?.roles;
  // A flag that is off in every row does nothing.
  const cells = column.cells.filter((cell) => !/^(false|no|0)$/i.test(cell));
  if (cells.length === 0 || roles?.every((role) => HARMLESS.includes(role))) return false;
  if (roles ?? TELLING_HEADING.test(column.heading)) return true;
  const isTelling = (cell: string): unknown =>
    readFactor(cell) ??
    registersNamed(cell) ??
    readOrder(cell) ??
    (cell.length > 1 && readType(cell)) ??
    false;
  return most(
    { ...column, cells },
    (cell) => isTelling(cell) || /^\S*[\w)] ?[*/^+(] ?\d/.test(cell.slice(0, SAMPLE)),
  );
}

function unusedWarning(column: TableColumn): Remark['text'] {
  const [title, sample] = [titleOf(column), quote(column.cells[0])];
  return label(
    `The column ${title}, with cells such as ${sample}, is not used. If it changes the values, choose it in "columns" or rewrite it.`,
    `Столбец ${title} (например, ${sample}) не используется. Если он влияет на значения, назначьте его или перепишите.`,
  );
}
