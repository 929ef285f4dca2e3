// Tells titles, headings and rows apart.
import { looksLikeAddress } from '../cells/address';
import { squash } from '../../../support/spelling';
import { MAX_ROWS, type ChosenColumns } from '../config';
import { TableError } from './table-error';
import { countHeadings, isRadix } from './headings';
import { linesOf, type Line } from './lines';

/** Rows under the same headings. A manual has one table after another. */
export interface Section {
  /** Absent in a table that has none. */
  readonly headings?: Line;
  /** What stands above the first headings or the first row. */
  readonly titles: readonly Line[];
  readonly rows: Line[];
}

/** Headings stand among the first lines, if anywhere. */
const MOST_TITLES = 50;

export const isAlone = ({ cells }: Line): boolean => cells.filter((cell) => cell !== '').length === 1;

export const isSameHeading = (cell: string, wanted: string): boolean =>
  cell === wanted || (squash(wanted) !== '' && squash(cell) === squash(wanted));

/** Throws BAD_CONFIG. */
export function sectionsOf(text: string, chosen: ChosenColumns): [Section, ...Section[]] {
  const lines: Line[] = [];
  for (const line of linesOf(text)) {
    if (line.isComment && (lines.length > MOST_TITLES || !areHeadings(line, chosen))) continue;
    // There may be a title or a row of headings for each row, but no more.
    if (lines.push(line) > 2 * MAX_ROWS) throw tooLong();
  }
  const head = lines.slice(0, MOST_TITLES);
  const firstRow = head.findIndex(
    (line) => !isAlone(line) && !line.isComment && line.cells.some(looksLikeAddress),
  );
  const known = findHeadings(head, chosen);
  // Headings in another language stand right above the first row.
  const above = head[firstRow - 1];
  const at = known >= 0 ? known : above && !isAlone(above) ? firstRow - 1 : -1;
  const start = at >= 0 ? at : Math.max(firstRow, 0);
  const sections: [Section, ...Section[]] = [
    { headings: lines[at], titles: lines.slice(0, start), rows: [] },
  ];

  let count = 0;
  for (const line of lines.slice(at >= 0 ? at + 1 : start)) {
    const section = sections.at(-1) ?? sections[0];
    const { headings, rows } = section;
    if (line.isComment || line.cells.join() === headings?.cells.join()) continue;
    if (headings && rows.length === 0 && line.cells.some(isRadix) && !line.cells.some(looksLikeAddress)) {
      sections[sections.length - 1] = { ...section, headings: joined(headings, line) };
    } else if (headings && !line.cells.some((cell) => /\d/.test(cell)) && areHeadings(line, chosen)) {
      sections.push({ headings: line, titles: [], rows: [] });
    } else {
      rows.push(line);
      if (!isAlone(line) && ++count > MAX_ROWS) throw tooLong();
    }
  }
  return sections;
}

/** Headings in a comment count only if there are no others. */
function findHeadings(lines: readonly Line[], chosen: ChosenColumns): number {
  const first = lines.findIndex((line) => !line.isComment && areHeadings(line, chosen));
  if (first < 0) return lines.findIndex((line) => areHeadings(line, chosen));
  // A title may resemble headings, but then better ones follow before any row.
  const end = lines.findIndex((line, index) => index > first && line.cells.some(looksLikeAddress));
  const counts = lines
    .slice(first, end < 0 ? first + 1 : end)
    .map((line) => (line.isComment || line.cells.some(isRadix) ? 0 : countHeadings(line.cells)));
  const own = countHeadings(lines[first]?.cells ?? []);
  return (
    first +
    Math.max(
      0,
      counts.findIndex((count, index) => index > 0 && count >= own),
    )
  );
}

function areHeadings({ cells }: Line, chosen: ChosenColumns): boolean {
  const wanted = [...chosen.values()].filter((choice) => typeof choice === 'string');
  if (wanted.length > 0 && wanted.every((one) => cells.some((cell) => isSameHeading(cell, one)))) return true;
  const known = countHeadings(cells);
  return known > 1 && known > 2 * cells.filter(looksLikeAddress).length;
}

/** "Address" over "Dec" and "Hex". */
function joined(upper: Line, lower: Line): Line {
  const cells = Array.from({ length: Math.max(upper.cells.length, lower.cells.length) }, (_, index) =>
    `${upper.cells[index] ?? ''} ${lower.cells[index] ?? ''}`.trim(),
  );
  return { ...upper, cells };
}

function tooLong(): Error {
  return new TableError(
    'table',
    `The table has more than ${MAX_ROWS} rows. Keep only the rows that you need.`,
    `В таблице больше ${MAX_ROWS} строк. Оставьте только нужные.`,
  );
}
