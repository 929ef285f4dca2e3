export type Cell = string | number | null;

/** Without it, Excel reads UTF-8 in the system's code page. */
const BYTE_ORDER_MARK = '\uFEFF';
/**
 * A spreadsheet runs a cell that begins with one of these signs, even in quotes. One that expects the
 * other separator begins cells in the middle of ours.
 */
const FORMULA_START = /(?<=^|[,;\t\r\n])(?=["\s]*[=+\-@＝＋－＠])/g;

/**
 * A table as Excel opens it with a double click. Where numbers have a decimal comma, it expects
 * semicolons between the cells.
 */
export function toCsv(rows: readonly (readonly Cell[])[], decimalMark: '.' | ','): string {
  const textOf = (cell: Cell): string => {
    if (typeof cell === 'number') return String(cell).replace('.', decimalMark);
    const safe = (cell ?? '').replace(FORMULA_START, "'");
    return /[",;\t\r\n]/.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  };
  const separator = decimalMark === ',' ? ';' : ',';
  return BYTE_ORDER_MARK + rows.map((row) => `${row.map(textOf).join(separator)}\r\n`).join('');
}
