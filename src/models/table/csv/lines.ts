// From pasted text to cells.
import { parse } from 'papaparse';
import { MAX_COLUMNS } from '../config';
import { looksLikeAddress } from '../cells/address';
import { LONGEST_NOTE } from '../cells/hints';
import { countHeadings } from './headings';

export interface Line {
  /** As a spreadsheet counts them, from 1: a cell with several lines is in one. */
  readonly number: number;
  /** Trimmed, and without the empty ones at the end. */
  readonly cells: readonly string[];
  /** It begins with `#`, as a comment does, but so may a row of headings. */
  readonly isComment: boolean;
  /** How many cells it has, with the empty ones. */
  readonly width: number;
  /** What it says, without the marks of a comment. */
  readonly text: string;
  /** Of a Markdown title, from 1. */
  readonly level?: number;
  /** Markdown's rule follows, so it holds headings. */
  readonly isRuled: boolean;
}

export const filledCount = ({ cells }: Line): number => cells.filter((cell) => cell !== '').length;

/** A title, a sentence or a comment. */
export const isText = (line: Line): boolean => line.isComment || filledCount(line) === 1;

/** In the order in which they win a tie: a comma is the likeliest to stand inside a cell. */
const SEPARATORS = ['\t', ';', '|', ','];
const SAMPLE_LINES = 60;
/** Nothing but separators, or Markdown's rules and fences. */
const BLANK = /^([\s,;|:"=+-]*|```\w*)$/;
const RULE = /^\s*\|?( ?:?-+:? ?\|)+( ?:?-+:?)?\s*$/;
/** "# of starts" and "#1 pump" are names. */
const COMMENT = /^\s*(?:\/\/|(#+)(?! ?of |\d+ \p{L}))/u;
/** Excel's way to name the separator. */
const DECLARATION = /^"?sep=(.)"?\s*$/i;

/** The lines that hold something. It is lazy, so that a table that is too long is not read to its end. */
export function linesOf(text: string): Iterable<Line> {
  const texts = text.replaceAll('\uFEFF', '').split(/\r\n|\r|\n/);
  const declared = DECLARATION.exec(texts[0] ?? '')?.[1];
  if (declared !== undefined) texts.shift();
  const fits = SEPARATORS.map((separator) => fitOf(split(texts, separator)));
  return split(texts, declared ?? SEPARATORS[fits.indexOf(Math.max(...fits))] ?? ',');
}

/** Scores a separator by how much the text looks like a register table when split with it. */
function fitOf(lines: Iterable<Line>): number {
  let [seen, headings, rows] = [0, 0, 0];
  for (const { cells, isComment } of lines) {
    if (cells.length > 1 && !isComment) {
      headings = Math.max(headings, countHeadings(cells));
      if (cells.some(looksLikeAddress)) rows++;
    }
    if (!isComment && cells.length > 1 && ++seen === SAMPLE_LINES) break;
  }
  return (headings > 1 ? headings * SAMPLE_LINES : 0) + rows;
}

function* split(texts: readonly string[], delimiter: string): Generator<Line> {
  let number = 0;
  for (let index = 0; index < texts.length; index++) {
    const text = texts[index] ?? '';
    number++;
    if (BLANK.test(text)) continue;
    const isComment = COMMENT.test(text);
    let cells = text.includes('"') ? unquote(text, delimiter) : undefined;
    if (!cells && !isComment && hasOpenQuote(text)) {
      // A quoted cell may go on over several lines. A stray quote must not swallow the rows below it.
      let last = index + 1;
      while (last < texts.length && !hasOpenQuote(texts[last] ?? '')) last++;
      cells = unquote(texts.slice(index, last + 1).join('\n'), delimiter);
      if (cells?.some((cell) => holdsRows(cell, delimiter))) cells = undefined;
      if (cells) index = last;
    }
    cells = (cells ?? text.split(delimiter, MAX_COLUMNS)).slice(0, MAX_COLUMNS).map((cell) => cell.trim());
    const width = cells.length;
    while (cells.at(-1) === '') cells.pop();
    if (cells.length === 0) continue;
    // Outside Markdown, a single # only begins a comment.
    const marks = COMMENT.exec(text)?.[1]?.length ?? 0;
    yield {
      number,
      cells,
      width,
      isComment,
      text: cells
        .filter(Boolean)
        .join(`${delimiter} `)
        .slice(0, LONGEST_NOTE)
        .replace(/\t/g, '')
        .replace(COMMENT, '')
        .trim(),
      level: marks > (delimiter === '|' ? 0 : 1) ? marks : undefined,
      isRuled: RULE.test((texts[index + 1] ?? '').replace(/ +/g, ' ')),
    };
  }
}

const hasOpenQuote = (text: string): boolean => text.split('"').length % 2 === 0;

/** Whether the further lines of a cell are rather rows of the table. */
function holdsRows(cell: string, delimiter: string): boolean {
  const parts = cell
    .split('\n')
    .slice(1)
    .map((line) => line.split(delimiter));
  return parts.some((cells) => cells.length > 1 && cells.some((one) => looksLikeAddress(one.trim())));
}

/** Undefined unless the text is one well-formed record. */
function unquote(text: string, delimiter: string): string[] | undefined {
  const cellsOf = (record: string): string[] | undefined => {
    const { data, errors } = parse<string[]>(record, { delimiter, newline: '\n' });
    return errors.length === 0 && data.length === 1 ? data[0] : undefined;
  };
  const cells = cellsOf(text);
  if (cells && !cells.some((cell) => cell.startsWith(' "'))) return cells;
  // People type a space after the separator, also before a quote.
  return cellsOf(text.replaceAll(`${delimiter} "`, `${delimiter}"`)) ?? cells;
}
