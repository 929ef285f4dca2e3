import { mkdir, open } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Row } from '../device/journal';
import { writeError } from '../storage/disk';
import { csvLine, toCsv, type DecimalMark } from '../support/csv';

/** Bytes. They hold a whole journal, which is the most that can be delivered again after a crash. */
const TAIL = 65_536;

/** By the keys of a row. A column without one is headed by its key. */
type Headings = Readonly<Record<string, string>>;

export function csvOfRows(rows: readonly Row[], decimalMark: DecimalMark, headings: Headings = {}): string {
  const heading = rows.slice(0, 1).map((row) => Object.keys(row).map((key) => headings[key] ?? key));
  return toCsv([...heading, ...rows.map((row) => Object.values(row))], decimalMark);
}

/** Adds a record's row once, under a heading if the file is new. It is on the disk afterwards. Throws STORAGE. */
export async function appendRow(
  path: string,
  row: Row,
  decimalMark: DecimalMark,
  headings?: Headings,
): Promise<void> {
  try {
    await mkdir(dirname(path), { recursive: true });
    const file = await open(path, 'a+');
    try {
      const { size } = await file.stat();
      const length = Math.min(size, TAIL);
      const tail = (await file.read(Buffer.alloc(length), 0, length, size - length)).buffer.toString();
      const line = csvLine(Object.values(row), decimalMark);
      if (tail.includes(`${String(row.id)}\r\n`)) return;
      // A line that a crash has cut short must not swallow this one.
      const lineEnd = tail.endsWith('\n') ? '' : '\r\n';
      await file.appendFile(size === 0 ? csvOfRows([row], decimalMark, headings) : lineEnd + line);
      await file.sync();
    } finally {
      await file.close();
    }
  } catch (error) {
    throw writeError(path, error);
  }
}
