// From a table's text to its rows.
import type { Table } from '../../modbus/tables';
import { quote } from '../../support/format';
import { label } from '../../support/label';
import { readInteger } from '../../support/typed-values';
import { Doubt } from './cells/doubt';
import { registersNamed } from './cells/keywords';
import { isBlank } from '../../support/spelling';
import { UNITS, type TableOptions } from './config';
import { dialectOf } from './csv/dialect';
import type { Role } from './csv/headings';
import { layoutOf, titleOf, type Layout } from './csv/layout';
import type { Line } from './csv/lines';
import { isAlone, sectionsOf, type Section } from './csv/sections';
import { TableError } from './csv/table-error';
import { readMeaning, type Warn } from './row-meaning';
import { readPlace, type RowSource } from './row-place';
import type { Remark, Row } from './terms';

export interface RegisterTable {
  readonly rows: readonly Row[];
  /** One for each line that is left out. */
  readonly leftOut: readonly Remark[];
  /** Each stands once, with the first line that it concerns. */
  readonly warnings: readonly Remark[];
  /** The type names that `types` could explain. */
  readonly unknownTypes: readonly string[];
  /** Of the first rows, if there are several sets of headings. */
  readonly layout: Layout;
}

const LONGEST_NAME = 250;
/** Whoever pastes more sets of headings than this has pasted something else. */
const MOST_SECTIONS = 200;

/** Throws BAD_CONFIG if the table is too long, or its columns are unknown. */
export function readTable(text: string, options: TableOptions): RegisterTable {
  const [first, ...others] = sectionsOf(text, options.columns);
  const reader = new RowReader(options);
  const layout = layoutOf(first, options);
  reader.read(first, layout);
  others.forEach((section, index) => {
    try {
      if (index >= MOST_SECTIONS)
        throw new TableError(
          'table',
          'There are too many rows of headings above it.',
          'Выше слишком много строк с заголовками.',
        );
      reader.read(section, layoutOf(section, options));
    } catch (error) {
      if (!(error instanceof TableError)) throw error;
      for (const { number } of section.rows) reader.leftOut.push({ line: number, text: error.text });
    }
  });
  reader.checkOverlaps();
  return {
    rows: withUniqueNames(reader.rows),
    leftOut: reader.leftOut.sort((a, b) => a.line - b.line),
    warnings: [...reader.warnings.values()],
    unknownTypes: [...reader.unknownTypes],
    layout,
  };
}

class RowReader {
  rows: (Row & { isCountInDoubt?: boolean })[] = [];
  readonly leftOut: Remark[] = [];
  readonly warnings = new Map<string, Remark>();
  readonly unknownTypes = new Set<string>();
  /** A title such as "Input registers" changes the default for the rows below it. */
  #options: TableOptions;

  constructor(options: TableOptions) {
    this.#options = options;
  }

  read({ titles, rows, headings }: Section, layout: Layout): void {
    const dialect = dialectOf(layout, rows, this.#options);
    for (const warning of layout.warnings) this.#warn(warning);
    const scale = layout.roles.get('scale');
    if (scale && /gain/i.test(scale.heading) && !dialect.divides)
      this.#warn({ line: headings?.number ?? 1, text: GAIN });
    for (const title of titles) if (isAlone(title)) this.#takeTitle(title.cells.at(-1));
    this.#takeTitle(layout.roles.get('address')?.heading);
    for (const line of rows) {
      if (isAlone(line) && this.#takeTitle(line.cells.at(-1))) continue;
      const cell = (role: Role): string => {
        const text = line.cells[layout.roles.get(role)?.index ?? -1] ?? '';
        return role !== 'name' && isBlank(text) ? '' : text;
      };
      const title = (role: Role): string | undefined => {
        const column = layout.roles.get(role);
        return column && titleOf(column);
      };
      // A title between the rows.
      if (isAlone(line) && cell('name') === '' && !/^\d/.test(cell('address'))) continue;
      try {
        if (line.cells.length > layout.columns.length) throw tooManyCells();
        const warn: Warn = (text) => this.#warn({ line: line.number, text });
        this.rows.push(readRow(line, { cell, title, dialect, options: this.#options }, warn));
      } catch (error) {
        if (!(error instanceof Doubt)) throw error;
        this.leftOut.push({ line: line.number, text: error.reason });
        if (error.unknownType !== undefined) this.unknownTypes.add(error.unknownType);
      }
    }
  }

  /** A value that begins inside another shows a wrong type or length. */
  checkOverlaps(): void {
    const starts = new Map(this.rows.map((row) => [`${row.registers} ${row.address}`, row.line]));
    this.rows = this.rows.filter(({ line, registers, address, count, isCountInDoubt }) => {
      let inner: number | undefined;
      for (let index = 1; index < count; index++) inner ??= starts.get(`${registers} ${address + index}`);
      if (inner === undefined) return true;
      const text = label(
        `Its ${count} registers overlap those of line ${inner}. Check its type and length.`,
        `Её регистры (${count}) заходят на регистры строки ${inner}. Проверьте тип и длину.`,
      );
      if (isCountInDoubt) this.leftOut.push({ line, text });
      else this.#warn({ line, text }, 'overlap');
      return !isCountInDoubt;
    });
  }

  #takeTitle(text = ''): boolean {
    const registers: Table | undefined = /regist|регистр|coils|inputs|входы/i.test(text)
      ? registersNamed(text.slice(0, 80).replace(/\(.*/s, ''))
      : undefined;
    if (registers) this.#options = { ...this.#options, registers };
    return registers !== undefined;
  }

  #warn(remark: Remark, key = remark.text['en-US']): void {
    if (!this.warnings.has(key)) this.warnings.set(key, remark);
  }
}

const GAIN = label(
  'The column "Gain" is treated as a multiplier. Many makers divide by it: if yours does, set "factor" to divides.',
  'Столбец "Gain" принят за множитель. У многих изготовителей это делитель: тогда выберите деление.',
);

function readRow({ number: line, cells }: Line, source: RowSource, warn: Warn): Row {
  const { cell, title, dialect, options } = source;
  const name = cell('name') || cell('otherName') || cell('label');
  if (cell('address') === '')
    throw new Doubt(`${quote(name)} has no address.`, `У ${quote(name)} нет адреса.`);
  if (name === '' || name.length > LONGEST_NAME)
    throw new Doubt(
      `It needs a name of 1 to ${LONGEST_NAME} characters.`,
      `Нужно имя длиной от 1 до ${LONGEST_NAME} знаков.`,
    );
  if (cells[0] !== (dialect.rowMark ?? cells[0]) && title('type') !== undefined && cell('type') === '') {
    throw new Doubt(
      `It begins with ${quote(cells[0])} where the rows begin with ${quote(dialect.rowMark)}, and has no type.`,
      `Она начинается с ${quote(cells[0])}, а не с ${quote(dialect.rowMark)}, как остальные, и не имеет типа.`,
    );
  }
  if (
    dialect.hasSeveralUnits &&
    cell('unitId') !== '' &&
    readInteger(cell('unitId'), UNITS.min, UNITS.max) !== options.unit
  ) {
    throw new Doubt(
      `It is for unit ${quote(cell('unitId'))}, and this node reads unit ${options.unit}.`,
      `Она относится к устройству ${quote(cell('unitId'))}, а узел читает устройство ${options.unit}.`,
    );
  }
  const place = readPlace(source);
  return {
    line,
    name,
    label: cell('label').replaceAll('\n', ' ') || name,
    ...place,
    ...readMeaning(source, place, warn),
  };
}

function tooManyCells(): Doubt {
  return new Doubt(
    'It has more cells than there are headings. Put quotes around a cell that holds the separator.',
    'В ней больше ячеек, чем заголовков. Ячейку, в которой есть разделитель, заключите в кавычки.',
  );
}

/** The second `power` is `power_2`, unless the table has that name too. */
function withUniqueNames(rows: readonly Row[]): Row[] {
  const written = new Set(rows.map(({ name }) => name));
  const lastSuffix = new Map<string, number>();
  // Among the settings, this is the name of a backup's header.
  if (rows.some(({ name, isWritable }) => name === 'backup' && isWritable)) lastSuffix.set('backup', 1);
  return rows.map((row) => {
    let suffix = (lastSuffix.get(row.name) ?? 0) + 1;
    while (suffix > 1 && written.has(`${row.name}_${suffix}`)) suffix++;
    lastSuffix.set(row.name, suffix);
    const name = `${row.name}_${suffix}`;
    return suffix === 1 ? row : { ...row, name, label: row.label === row.name ? name : row.label };
  });
}
