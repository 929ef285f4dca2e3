export type Cell = string | number | null;
export type DecimalMark = '.' | ',';

/** Without it, Excel reads UTF-8 in the system's code page. */
const BYTE_ORDER_MARK = '\uFEFF';
/**
 * A spreadsheet runs a cell that begins with one of these signs as a formula, even in quotes. If it splits on
 * another separator, a cell can also begin in the middle of one of ours.
 */
const FORMULA_START = /(?<=^|[,;\t\r\n])(?=["\s]*[=+\-@＝＋－＠])/g;
const FORMULA_GUARD = /(?<=^|[,;\t\r\n])'(?=["'\s]{0,100}[=+\-@＝＋－＠])/g;

/** A cell of ours that has come back, without the apostrophes that kept it from being a formula. */
export const withoutFormulaGuards = (cell: string): string => cell.replace(FORMULA_GUARD, '');

/**
 * A table as Excel opens it with a double click. Where numbers have a decimal comma, it expects
 * semicolons between the cells.
 */
export function toCsv(rows: readonly (readonly Cell[])[], decimalMark: DecimalMark): string {
  return BYTE_ORDER_MARK + rows.map((row) => csvLine(row, decimalMark)).join('');
}

export function csvLine(row: readonly Cell[], decimalMark: DecimalMark): string {
  const cellText = (cell: Cell): string => {
    if (typeof cell === 'number') return String(cell).replace('.', decimalMark);
    const safe = (cell ?? '').replace(FORMULA_START, "'");
    return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  };
  const separator = decimalMark === ',' ? ';' : ',';
  return `${row.map(cellText).join(separator)}\r\n`;
}
