// From a sheet's text to its cells, and back.
import { parse } from 'papaparse';
import { quote } from '../../support/format';
import { en, label, type Label } from '../../support/label';
import { COLUMNS, columnOf, type Column } from './columns';

export const MAX_BAYS = 1000;
const MAX_LENGTH = 1_000_000;
/** A title may stand above the headings. */
const MOST_TITLE_LINES = 20;
const SEPARATORS = ['\t', ';', ',', '|'];

export interface SheetRow {
  /** As a spreadsheet counts it, from 1. */
  readonly line: number;
  /** Only those that hold something. */
  readonly cells: Readonly<Partial<Record<Column, string>>>;
}

export interface Problem {
  /** Absent if it is about the whole sheet. */
  readonly line?: number;
  readonly bay?: string;
  readonly column?: Column;
  readonly text: Label;
  /** It cannot mislead an interlock, so the sheet is not bad for it. */
  readonly isWarning?: boolean;
}

export interface Cells {
  readonly rows: readonly SheetRow[];
  readonly problems: readonly Problem[];
}

const NO_HEADINGS = label(
  'The sheet has no row of headings. Begin it with one, such as name, kind, section, relay.',
  'В ведомости нет строки заголовков. Начните с неё, например: Наименование, Вид, Секция, Реле.',
);
const TOO_LONG = en`A station has at most ${MAX_BAYS} bays. Split it into two stations.`
  .ru`На подстанции может быть не больше ${MAX_BAYS} присоединений. Разделите её на две.`;

/** Never throws. A blank text is a sheet with no rows. */
export function readCells(given: string): Cells {
  const text = given.replaceAll('\uFEFF', '').replace(/\r\n?/g, '\n');
  if (text.trim() === '') return { rows: [], problems: [] };
  if (text.length > MAX_LENGTH) return { rows: [], problems: [{ text: TOO_LONG }] };
  const found = findHeadings(text);
  if (!found) return { rows: [], problems: [{ text: NO_HEADINGS }] };
  const { data, errors } = parse<string[]>(text, { delimiter: found.delimiter, newline: '\n' });
  const problems: Problem[] = errors.slice(0, 1).map(({ row = 0 }) => ({
    line: row + 1,
    text: label('A quotation mark is not closed.', 'Не закрыта кавычка.'),
  }));
  const headings = (data[found.index] ?? []).map(tidy);
  const columns = headings.map(columnOf);
  const body = data.slice(found.index + 1).map((cells) => cells.map(tidy));
  problems.push(...problemsOfHeadings(headings, body, found.index + 1));

  const rows = body.flatMap((texts, index): SheetRow[] => {
    const line = found.index + index + 2;
    const cells: Partial<Record<Column, string>> = {};
    texts.forEach((cell, place) => {
      const column = columns[place];
      if (cell !== '' && column) cells[column] ??= cell;
      else if (cell !== '' && !headings[place]) problems.push({ line, text: withoutHeading(cell) });
    });
    return Object.keys(cells).length > 0 ? [{ line, cells }] : [];
  });
  if (rows.length > MAX_BAYS) problems.push({ text: TOO_LONG });
  return { rows: rows.slice(0, MAX_BAYS), problems };
}

/** The text that a station keeps: the columns in use, separated by tabs. */
export function writeCells(rows: readonly SheetRow['cells'][]): string {
  const used = COLUMNS.filter((column) => column === 'name' || rows.some((cells) => cells[column]));
  const written = (cell = ''): string => (/["\t\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell);
  return [used, ...rows.map((cells) => used.map((column) => written(cells[column])))]
    .map((cells) => cells.join('\t'))
    .join('\n');
}

/** A dash stands for an empty cell. */
function tidy(cell: string): string {
  const text = cell.normalize('NFC').replace(/\s+/g, ' ').trim();
  return /^[-–—]$/.test(text) ? '' : text;
}

/** The separator and the line with which most headings are understood. */
function findHeadings(text: string): { delimiter: string; index: number } | undefined {
  const candidates = SEPARATORS.flatMap((delimiter) =>
    parse<string[]>(text, { delimiter, newline: '\n', preview: MOST_TITLE_LINES }).data.map(
      (cells, index) => {
        const columns = new Set(cells.map((cell) => columnOf(tidy(cell))));
        return { delimiter, index, known: columns.has('name') ? [...columns].filter(Boolean).length : 0 };
      },
    ),
  );
  const most = Math.max(1, ...candidates.map(({ known }) => known));
  return candidates.find(({ known }) => known === most);
}

const withoutHeading = (cell: string): Label =>
  en`${quote(cell)} stands under no heading. Check the row for a stray separator.`
    .ru`У ячейки ${quote(cell)} нет заголовка. Проверьте, нет ли в строке лишнего разделителя.`;

/** A misspelt heading over contacts would hide a switch, so that is more than a warning. */
function problemsOfHeadings(headings: readonly string[], body: readonly string[][], line: number): Problem[] {
  const columns = headings.map(columnOf);
  return headings.flatMap((heading, place): Problem[] => {
    const column = columns[place];
    const cells = body.map((row) => row[place] ?? '').filter(Boolean);
    if (heading === '' || column === null || cells.length === 0) return [];
    if (column === undefined) {
      const text = en`The heading ${quote(heading)} is not known, so its column is not read. Use one of ${COLUMNS.join(', ')} or notes.`
        .ru`Заголовок ${quote(heading)} неизвестен, поэтому столбец не прочитан. Допустимы: ${COLUMNS.join(', ')} и «Примечание».`;
      return [{ line, text }];
    }
    if (columns.indexOf(column) === place) return [];
    const text = en`Two columns have the heading ${quote(heading)}. Remove one.`
      .ru`Заголовок ${quote(heading)} стоит у двух столбцов. Удалите один.`;
    return [{ line, column, text }];
  });
}
