// From the lines under one set of headings to their rows.
import { isBlank, LONGEST_KEYWORD } from '../../support/spelling';
import { looksLikeAddress, readAddress } from './cells/address';
import { Doubt } from './cells/doubt';
import { hintsIn, type Hint } from './cells/hints';
import { readRegisters } from './cells/keywords';
import { readType } from './cells/type';
import type { TableOptions } from './config';
import { dialectOf, type Dialect } from './csv/dialect';
import type { Role } from './csv/headings';
import type { Layout } from './csv/layout';
import { isText, type Line } from './csv/lines';
import { otherLinesIn, type OtherLine } from './csv/other-lines';
import type { Section } from './csv/sections';
import { kindOfTitle, type Context, type Titles } from './csv/titles';
import { UnusedColumn } from './csv/unused-columns';
import { keyOf } from './decisions';
import { nameOf } from './row-name';
import type { RowSource } from './row-place';
import { readRow, type ReadRow } from './row-reader';
import type { Remark } from './terms';

export interface LineResult {
  readonly line: number;
  readonly name: string;
  readonly result: ReadRow | Doubt;
}

export class SectionReader {
  readonly #rows: { line: Line; context: Context }[] = [];
  readonly #dialect: Dialect;
  readonly #unused: readonly UnusedColumn[];
  readonly #others: ReadonlyMap<Line, OtherLine>;

  /** Passes its titles on, since they also hold for the sections below. */
  constructor(
    readonly section: Section,
    readonly layout: Layout,
    readonly options: TableOptions,
    titles: Titles,
  ) {
    this.#dialect = dialectOf(layout, section.lines, options, titles.saysHex);
    this.#unused = layout.unused.map((column) => new UnusedColumn(column));
    this.#others = otherLinesIn(section.lines, layout, this.#dialect);
    titles.takeKind(layout.roles.get('address')?.heading ?? '');
    // What stands beside a heading's keyword, as in "Value (× 0.1)", concerns every row.
    let hints = layout.columns.flatMap(({ heading }) => hintsIn(/[([,].*/s.exec(heading)?.[0] ?? ''));
    for (const line of section.lines) {
      const { cell } = this.#sourceOf(line);
      const title = titleIn(line, cell('address'));
      if (title) titles.take(title);
      // Alone on its line, an address is a row that lacks a name.
      if (line.isComment || (title && !(isText(line) && /^\d\S*$/.test(cell('address'))))) continue;
      // A row without an address may set the kind for those below it.
      const kinds = cell('address') === '' && cell('registers') !== '' && readRegisters(cell('registers'));
      if (kinds)
        hints = [{ role: 'registers', text: line.text, answers: kinds }, ...hints.filter(isNotOfKind)];
      const context = titles.atRow(cell('unit') !== '' || (readType(cell('type'))?.bits ?? 0) >= 16);
      this.#rows.push({ line, context: { ...context, hints: [...hints, ...context.hints] } });
    }
  }

  names(): string[] {
    return this.#rows.map(({ line }) => nameOf(this.#sourceOf(line)));
  }

  /** @param names of all the table's rows */
  read(names: ReadonlySet<string>, ofPage: readonly Hint[]): LineResult[] {
    return this.#rows.flatMap(({ line, context }) => {
      const options = { ...this.options, registers: context.registers ?? this.options.registers };
      const source = { ...this.#sourceOf(line), options, names };
      const other = this.#others.get(line);
      const decision = other && options.decisions.get(keyOf('lines', other.subject));
      if (decision === 'skip') return [];
      const hints = [
        ...context.hints,
        ...ofPage.filter(({ role }) => !context.hints.some((hint) => hint.role === role)),
      ];
      const result = other && decision !== 'keep' ? other.doubt : this.#readLine(line, source, hints);
      return { line: line.number, name: nameOf(source), result };
    });
  }

  /** After the rows are read. */
  warnings(): Remark[] {
    return this.#unused.flatMap((column) => column.warning(this.section.headings?.number ?? 1) ?? []);
  }

  #readLine({ number, cells }: Line, source: RowSource, hints: readonly Hint[]): ReadRow | Doubt {
    const { columns, notes, unused } = this.layout;
    if (cells.length > columns.length) {
      return new Doubt(
        'It has more cells than there are headings. Put quotes around a cell that holds the separator.',
        'В ней больше ячеек, чем заголовков. Ячейку, в которой есть разделитель, заключите в кавычки.',
      );
    }
    const cellIn = ({ index }: { index: number }): string =>
      isBlank(cells[index] ?? '') ? '' : (cells[index] ?? '');
    return readRow(source, {
      line: number,
      notes: [...notes, ...unused].map(cellIn),
      hints,
      doubtOf: (row, decided) =>
        this.#unused.map((one) => one.doubtOf(cellIn(one.column), row, decided)).find(Boolean),
    });
  }

  #sourceOf({ cells }: Line): RowSource {
    const { roles } = this.layout;
    const written = (role: Role): string => cells[roles.get(role)?.index ?? -1] ?? '';
    return {
      written,
      cell: (role) => (isBlank(written(role)) ? '' : written(role)),
      column: (role) => roles.get(role),
      dialect: this.#dialect,
      options: this.options,
      names: new Set(),
    };
  }
}

/** Undefined for a row, even one that is commented out. */
function titleIn(line: Line, address: string): Pick<Line, 'text' | 'level'> | undefined {
  const [first = '', ...rest] = line.cells.filter(Boolean);
  if (rest.length === 0) return line;
  if (line.isComment) return looksLikeAddress(address.replace(/^[#/ ]+/, '')) ? undefined : line;
  // A title may have a second cell, such as its function code or its range of addresses.
  const { count = 1 } = readAddress(address) ?? { count: 0 };
  const mayBeTitle = rest.length === 1 && count !== 1 && first.length < LONGEST_KEYWORD;
  return mayBeTitle && kindOfTitle(first) ? { text: first } : undefined;
}

const isNotOfKind = ({ role }: Hint): boolean => role !== 'registers';
