// From a table's text to its rows. Each column, title and cell is used, known to be harmless, or reported.
import { label } from '../../support/label';
import { looksLikeAddress } from './cells/address';
import { Doubt, type Question } from './cells/doubt';
import { clashesIn, withoutExponent } from './clashes';
import type { TableOptions } from './config';
import type { Layout } from './csv/layout';
import { isText, type Line } from './csv/lines';
import { isKnownList, pageLayoutOf } from './csv/page-layout';
import { pageOf } from './csv/sections';
import { TableError } from './csv/table-error';
import { Titles } from './csv/titles';
import { allBitsChoice, choiceOf, keyOf, SKIP } from './decisions';
import { withUniqueNames } from './row-name';
import { choicesOf } from './row-reader';
import { SectionReader, type LineResult } from './section-reader';
import type { Remark, Row } from './terms';

export interface RegisterTable {
  readonly rows: readonly Row[];
  /** One for each line that is left out. */
  readonly leftOut: readonly Remark[];
  /** Each stands once, with the first line that it concerns. */
  readonly warnings: readonly Remark[];
  /** The type names that `types` could explain. */
  readonly unknownTypes: readonly string[];
  /** Of the first registers, if there are several sets of headings. */
  readonly layout: Layout;
}

const ABOVE_HEADINGS = label(
  'It stands above the headings, so it is not read.',
  'Строка стоит выше заголовков и не читается.',
);

/** Throws BAD_CONFIG if the table is too long, or its columns are unknown. */
export function readTable(text: string, options: TableOptions): RegisterTable {
  const { preface, sections } = pageOf(text, options.columns);
  const { lead, all } = pageLayoutOf(sections, options);
  const skipped = (lines: readonly Line[], subject: string, text: Remark['text']): Remark[] =>
    options.decisions.get(keyOf('lines', subject)) === 'skip'
      ? []
      : lines.map(({ number }) => ({
          line: number,
          text,
          choices: [choiceOf('lines', subject, 'skip', SKIP)],
        }));

  const titles = new Titles(options.registers);
  for (const line of preface) titles.take(line);
  const unread: Remark[] = [];
  const readers = all.flatMap(({ section, layout }) => {
    if (!(layout instanceof TableError)) return new SectionReader(section, layout, options, titles);
    for (const line of section.lines.filter(isText)) titles.take(line);
    const rows = isKnownList(section) ? [] : section.lines.filter((line) => !isText(line));
    unread.push(...skipped(rows, section.headings?.text ?? '', layout.text));
    return [];
  });
  const names = new Set(readers.flatMap((reader) => reader.names()));
  const results = readers.flatMap((reader) => reader.read(names, titles.ofPage()));
  const { rows, leftOut, warnings } = compare(results, options);

  const address = lead.roles.get('address')?.index ?? 0;
  const stray = preface
    .filter((line) => !isText(line) && looksLikeAddress(line.cells[address] ?? ''))
    .slice(0, 1);
  const general = [
    ...skipped(stray, stray[0]?.text ?? '', ABOVE_HEADINGS),
    ...readers.flatMap((reader) => reader.warnings()),
    ...results.flatMap(({ line, name, result }) =>
      result instanceof Doubt ? [] : result.warnings.map((warning) => ({ line, name, ...warning })),
    ),
  ];
  const once = new Map(general.toReversed().map((remark) => [remark.text['en-US'], remark]));
  return {
    rows,
    leftOut: [...unread, ...leftOut].sort(byLine),
    warnings: [...[...once.values()].reverse(), ...warnings].sort(byLine),
    unknownTypes: [
      ...new Set(
        results.flatMap(({ result }) => (result instanceof Doubt && result.details.unknownType) || []),
      ),
    ],
    layout: lead,
  };
}

const byLine = (a: { line: number }, b: { line: number }): number => a.line - b.line;

/** Checks the rows against each other, and names them. */
function compare(
  results: readonly LineResult[],
  { decisions }: TableOptions,
): Pick<RegisterTable, 'rows' | 'leftOut' | 'warnings'> {
  const read = results.flatMap(({ result }) => (result instanceof Doubt ? [] : result.row));
  const clashes = clashesIn(read, decisions);
  const clashing = new Set(clashes.flatMap(({ line, isLeftOut }) => (isLeftOut ? line : [])));
  // A row that waits for a decision keeps its name, so that the decision renames no other row.
  const named = withUniqueNames(
    results.flatMap(({ line, name, result }): Row | Pick<Row, 'line' | 'name' | 'label'> | [] => {
      if (result instanceof Doubt) return result.details.keepsName ? { line, name, label: name } : [];
      return result.row.isCountInDoubt && clashing.has(line) ? [] : result.row;
    }),
  ).filter((row): row is Row => 'address' in row && !clashing.has(row.line));

  const seen = new Set<string>();
  const repeated = new Set(results.flatMap(({ name }) => (seen.size === seen.add(name).size ? name : [])));
  const unscaled = withoutExponent(named, repeated);
  const unscaledLines = new Set(unscaled.map(({ line }) => line));
  const remarks = (wanted: boolean): Remark[] =>
    clashes.flatMap(({ isLeftOut, ...remark }) => (isLeftOut === wanted ? remark : []));
  return {
    rows: named.filter(({ line }) => !unscaledLines.has(line)),
    leftOut: [...remarksOfDoubts(results), ...remarks(true), ...unscaled],
    warnings: remarks(false),
  };
}

function remarksOfDoubts(results: readonly LineResult[]): Remark[] {
  const doubts = results.flatMap(({ result, ...row }) =>
    result instanceof Doubt && !result.details.isSkipped ? { ...row, doubt: result } : [],
  );
  const bitsOf = ({ details: { questions = [], keepsName } }: Doubt): Question[] =>
    questions.filter(({ role }) => role === 'bit' && keepsName);
  const allBits = allBitsChoice(doubts.flatMap(({ doubt }) => bitsOf(doubt)));
  return doubts.map(({ line, name, doubt }) => ({
    line,
    ...(name !== '' && { name }),
    text: doubt.reason,
    choices: [...(allBits && bitsOf(doubt).length > 0 ? [allBits] : []), ...choicesOf(doubt)],
  }));
}
