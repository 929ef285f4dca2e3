import { createReadStream } from 'node:fs';
import { createInterface } from 'node:readline';
import type { DayFile } from './day-files';
import { readLine, type Line } from './entry';

/** Bytes at the end of the log in which an event that comes again is looked for: about 8,000 entries. */
const TAIL = 5e6;

/** Up to the size that is known. With a `start`, the first may be only the end of a line. */
export function linesOf({ path, size }: DayFile, start = 0): AsyncIterable<string> | string[] {
  return size === 0 ? [] : createInterface({ input: createReadStream(path, { start, end: size - 1 }) });
}

/** The last lines of the log, oldest first. `isWhole` unless a later file could not be read. */
export async function readTail(files: readonly DayFile[]): Promise<{ lines: Line[]; isWhole: boolean }> {
  let [lines, left, isWhole] = [[] as Line[], TAIL, true];
  for (const file of files.toReversed()) {
    if (left <= 0) break;
    const found: Line[] = [];
    try {
      for await (const text of linesOf(file, Math.max(0, file.size - left))) {
        const line = readLine(text);
        if (line) found.push(line);
      }
    } catch {
      // The first write or query reports it.
      isWhole &&= lines.length > 0;
    }
    [lines, left] = [found.concat(lines), left - file.size];
  }
  return { lines, isWhole };
}
