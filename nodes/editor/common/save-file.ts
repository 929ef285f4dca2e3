import { toCsv, type Cell } from '../../../src/support/csv';

/** Milliseconds for which the browser may still be reading the file. */
const KEPT_FOR = 60_000;

export function saveFile(name: string, content: BlobPart): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([content], { type: 'application/octet-stream' }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), KEPT_FOR);
}

/** With the separators of the browser's language, which the spreadsheet beside it expects. */
export const localCsv = (rows: readonly (readonly Cell[])[]): string =>
  toCsv(rows, (0.5).toLocaleString().includes(',') ? ',' : '.');
