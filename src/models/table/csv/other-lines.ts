// Lines that stand among the rows and look like them, but may be no registers.
import { quote } from '../../../support/format';
import { isBlank } from '../../../support/spelling';
import { readAddress } from '../cells/address';
import { Doubt } from '../cells/doubt';
import { readHex } from '../cells/figures';
import { kindsIn } from '../cells/hints';
import { readType } from '../cells/type';
import { keepOrSkip } from '../decisions';
import type { Dialect } from './dialect';
import type { Layout } from './layout';
import { filledCount, isText, type Line } from './lines';

export interface OtherLine {
  /** What a decision on it is kept under. */
  readonly subject: string;
  readonly doubt: Doubt;
}

const TOTAL = /^(grand |sub)?(totals?|sum|summe|gesamt|сумма|сума|всего|всього|усього|разом)[^\p{L}\d]*$/iu;
const SURE_TOTAL =
  /^(итого|підсумок)(?!\p{L})|^(total( number of)?|всего|[ву]сього) (registers|rows|рег[иі]стр|строк|рядк)|in total$/iu;
const OF_CODES =
  /\b(codes?|(?<!(measured|actual|instantaneous|process|live) )values|states|modes|bits|enum)\b|код(ы|и|ов)|(?<!(измер|текущ|мгновен|вимір|поточн)\S* )значен(и[яй]|ня)|состояния/i;
/** What stands where the address would, above a list of codes. */
const CODE_HEADING =
  /^[*`]*(value|code|state|status|bit|error|fault|mode|hex|wert|fehler|код|значен|б[иі]т|стан|состоян)/i;

/** A row of totals, a list of codes under the table, or a tool's own lines. */
export function otherLinesIn(
  lines: readonly Line[],
  { roles }: Layout,
  dialect: Dialect,
): Map<Line, OtherLine> {
  const cell = (line: Line, role: 'name' | 'address' | 'type'): string =>
    line.cells[roles.get(role)?.index ?? -1] ?? '';
  const found = new Map<Line, OtherLine>();
  const note = (line: Line, subject: string, english: string, russian: string, keepsName = true): unknown =>
    found.set(line, {
      subject,
      doubt: new Doubt(english, russian, { choices: keepOrSkip(subject), keepsName }),
    });
  const noteListed = (line: Line, { text }: Line): unknown =>
    note(
      line,
      text,
      `The lines from ${quote(text)} on look like a list of codes, not like registers.`,
      `Строки начиная с ${quote(text)} похожи на список кодов, а не на регистры.`,
    );
  const addressOf = (line: Line): number | undefined =>
    readAddress(cell(line, 'address'), dialect.radix === 'hex')?.number;
  let above = { count: 0, sum: 0, last: -1, fewestCells: Infinity, hasHex: false };
  /** The line before, if it is a title, or two words that may be headings. */
  let title: Line | undefined;
  let list: Line | undefined;

  lines.forEach((line, index) => {
    const [before, next] = [lines[index - 1], lines[index + 1]];
    const isAfterGap = before !== undefined && line.number > before.number + 1;
    if (isText(line)) {
      [title, list] = [line, undefined];
      return;
    }
    const [name, filled, [mark]] = [cell(line, 'name'), filledCount(line), line.cells];
    const address = addressOf(line);
    const isHex = readHex(cell(line, 'address')) !== undefined;
    const isShorter = filled < above.fewestCells && above.count > 0;
    const isTyped = readType(cell(line, 'type')) !== undefined;
    if (list && (isTyped || filled > Math.max(2, filledCount(list)) || (isAfterGap && before !== list)))
      list = undefined;
    if (address === undefined) {
      if (!isTyped && CODE_HEADING.test(cell(line, 'address'))) list ??= line;
    } else if (!list && filled === 2 && kindsIn(title?.text ?? '').length === 0) {
      const isOfCodes = title !== undefined && (!isText(title) || OF_CODES.test(title.text));
      // Registers may be out of order too. Without another sign, only a new start from 0 or 1 counts.
      const isBack = address <= above.last && (address <= 1 || isOfCodes || roles.has('type'));
      const signs = [isOfCodes, isBack, isShorter, isHex && !above.hasHex && above.count > 0];
      const countsUp = roles.has('type') && address <= 1 && next && addressOf(next) === address + 1;
      if ((title ?? (isAfterGap || countsUp)) && signs.filter(Boolean).length > 1) list = title ?? line;
      if (list && list === title && !isText(list)) noteListed(list, list);
    }
    title = filled === 2 && !/\d/.test(line.text) && !isBlank(cell(line, 'address')) ? line : undefined;

    const isTotal =
      !isTyped &&
      above.count > 0 &&
      (line.cells.some((text) => SURE_TOTAL.test(text)) ||
        (line.cells.some((text) => TOTAL.test(text)) &&
          (isShorter ||
            address === undefined ||
            address === above.sum ||
            (address === above.count && address <= above.last))));
    if (list) {
      noteListed(line, list);
    } else if (isTotal) {
      note(line, name || line.text, 'It looks like a row of totals.', 'Похоже на строку итогов.');
    } else if (mark !== (dialect.rowMark ?? mark) && roles.has('type') && cell(line, 'type') === '') {
      note(
        line,
        mark ?? '',
        `It begins with ${quote(mark)} where the rows begin with ${quote(dialect.rowMark)}, and has no type.`,
        `Она начинается с ${quote(mark)}, а не с ${quote(dialect.rowMark)}, как остальные, и не имеет типа.`,
        false,
      );
    } else if (address !== undefined) {
      above = {
        count: above.count + 1,
        sum: above.sum + address,
        last: address,
        fewestCells: Math.min(above.fewestCells, filled),
        hasHex: above.hasHex || isHex,
      };
    }
  });
  return found;
}
