// Tells titles, headings and rows apart.
import { looksLikeAddress } from '../cells/address';
import { squash } from '../../../support/spelling';
import { MAX_ROWS, type ChosenColumns } from '../config';
import { TableError } from './table-error';
import { countHeadings, isRadix } from './headings';
import { isText, linesOf, type Line } from './lines';

/** What stands under the same headings. A manual has one table after another. */
export interface Section {
  /** Absent in a table that has none. */
  readonly headings?: Line;
  /** Its rows, and the titles between and below them. */
  readonly lines: Line[];
}

export interface Page {
  /** What stands above the first headings or the first row. */
  readonly preface: readonly Line[];
  readonly sections: readonly [Section, ...Section[]];
}

/** Headings stand among the first lines that have several cells, if anywhere. */
const MOST_ABOVE_HEADINGS = 50;

export const isSameHeading = (cell: string, wanted: string): boolean =>
  cell === wanted || (squash(wanted) !== '' && squash(cell) === squash(wanted));

/** Throws BAD_CONFIG. */
export function pageOf(text: string, chosen: ChosenColumns): Page {
  const lines: Line[] = [];
  let [written, inHead, headEnd] = [0, 0, 0];
  for (const line of linesOf(text)) {
    lines.push(line);
    // There may be a title or a row of headings for each row, but no more.
    if (!line.isComment && ++written > 2 * MAX_ROWS) throw tooLong();
    if (!isText(line) && ++inHead <= MOST_ABOVE_HEADINGS) headEnd = lines.length;
  }
  const head = lines.slice(0, headEnd);
  const firstRow = head.findIndex((line) => !isText(line) && line.cells.some(looksLikeAddress));
  const known = findHeadings(head, firstRow, chosen);
  // Headings in another language stand right above the first row.
  const above = head.findLastIndex((line, index) => index < firstRow && !line.isComment);
  const at = known >= 0 ? known : head[above] && !isText(head[above]) ? above : -1;
  const start = at >= 0 ? at : Math.max(firstRow, 0);
  const sections: [Section, ...Section[]] = [{ headings: lines[at], lines: [] }];

  let count = 0;
  for (const line of lines.slice(at >= 0 ? at + 1 : start)) {
    const section = sections.at(-1) ?? sections[0];
    const { headings } = section;
    if (line.cells.join() === headings?.cells.join()) continue;
    const isOfWords = !line.cells.some((cell) => /\d/.test(cell));
    if (
      headings &&
      section.lines.length === 0 &&
      line.cells.some(isRadix) &&
      !line.cells.some(looksLikeAddress)
    ) {
      sections[sections.length - 1] = { ...section, headings: joined(headings, line) };
    } else if (!isText(line) && (line.isRuled || (isOfWords && areHeadings(line, chosen)))) {
      sections.push({ headings: line, lines: [] });
    } else {
      section.lines.push(line);
      if (!isText(line) && ++count > MAX_ROWS) throw tooLong();
    }
  }
  return { preface: lines.slice(0, start), sections };
}

/** Headings in a comment count only if there are no others. */
function findHeadings(lines: readonly Line[], firstRow: number, chosen: ChosenColumns): number {
  const first = lines.findIndex((line) => !line.isComment && areHeadings(line, chosen));
  if (first < 0) return lines.findIndex((line, index) => index < firstRow && areHeadings(line, chosen));
  // A title may resemble headings, but then better ones follow before any row.
  const end = lines.findIndex(
    (line, index) => index > first && !line.isComment && line.cells.some(looksLikeAddress),
  );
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
