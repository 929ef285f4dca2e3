// Lines that stand among the rows and look like them, but may be no registers.
import { quote } from '../../../support/format';
import { readAddress } from '../cells/address';
import { Doubt } from '../cells/doubt';
import { kindsIn } from '../cells/hints';
import { keepOrSkip } from '../decisions';
import type { Dialect } from './dialect';
import { countHeadings } from './headings';
import type { Layout } from './layout';
import { filledCount, isText, type Line } from './lines';

export interface OtherLine {
  /** What a decision on it is kept under. */
  readonly subject: string;
  readonly doubt: Doubt;
}

const TOTAL = /^(grand |sub)?(totals?|sum|summe|gesamt|сумма|сума|всего|всього|усього)\W*$/i;
const SURE_TOTAL = /^(итого|разом|підсумок)(?!\p{L})/iu;
const OF_CODES = /\b(codes?|values|states|bits|enum)\b|код(ы|и|ов)|значени[яй]|значення|состояния/i;

/** A row of totals, a list of codes under the table, or a tool's own lines. */
export function otherLinesIn(
  lines: readonly Line[],
  { roles, columns }: Layout,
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
  let above = { count: 0, sum: 0, last: -1, fewestCells: Infinity };
  let [title, list]: (string | undefined)[] = [];

  lines.forEach((line, index) => {
    const isAfterGap = line.number > (lines[index - 1]?.number ?? Infinity) + 1;
    if (isText(line)) {
      title = line.text;
      list = undefined;
      return;
    }
    const [name, filled, [mark]] = [cell(line, 'name'), filledCount(line), line.cells];
    const address = readAddress(cell(line, 'address'), dialect.radix === 'hex')?.number;
    const isShorter = filled < above.fewestCells && above.count > 0;
    if (filled > 2) list = undefined;
    else if (
      !/\d/.test(line.text) &&
      (isAfterGap || title || countHeadings(line.cells) > 0 || (isShorter && line.width < columns.length))
    ) {
      list = line.text;
    } else if (!list && (title ?? isAfterGap) && address !== undefined && kindsIn(title ?? '').length === 0) {
      const signs = [OF_CODES.test(title ?? ''), address <= above.last, isShorter];
      if (signs.filter(Boolean).length > 1) list = title ?? line.text;
    }
    title = undefined;

    const isTotal =
      line.cells.some((text) => SURE_TOTAL.test(text)) ||
      (line.cells.some((text) => TOTAL.test(text)) &&
        cell(line, 'type') === '' &&
        above.count > 0 &&
        (isShorter ||
          address === undefined ||
          address === above.sum ||
          (address === above.count && address <= above.last)));
    if (list !== undefined) {
      note(
        line,
        list,
        `The lines from ${quote(list)} on look like a list of codes, not like registers.`,
        `Строки начиная с ${quote(list)} похожи на список кодов, а не на регистры.`,
      );
    } else if (isTotal) {
      note(line, name || line.text, 'It looks like a row of totals.', 'Она похожа на строку итогов.');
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
      };
    }
  });
  return found;
}
