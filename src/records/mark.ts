import { DeviceException } from '../modbus/exceptions';
import type { Content, ListReader, Size } from './list-reader';

/**
 * The size of a list and its beginning, up to the first two records that differ. A record that arrives changes
 * the count or moves that boundary, even among records that are alike.
 */
export interface Mark extends Size {
  readonly lead: readonly Content[];
}

export async function readMark(reader: ListReader): Promise<Mark> {
  const size = await reader.size();
  const lead: Content[] = [];
  try {
    while (lead.length < size.count && new Set(lead).size < 2) {
      lead.push(...(await reader.frame(lead.length, size.count)));
    }
  } catch (error) {
    const wasCleared = error instanceof DeviceException && (await reader.size()).count < size.count;
    if (wasCleared) return readMark(reader);
    throw error;
  }
  return { ...size, lead };
}

export function isSameMark(a: Mark, b: Mark): boolean {
  return a.count === b.count && a.lead.join() === b.lead.join();
}

/**
 * By how many positions the known records have moved, judged by the list's present beginning. Undefined until
 * that beginning shows two unlike neighbours that were neighbours before.
 */
export function shiftOf(
  known: readonly (Content | undefined)[],
  { capacity, count, lead }: Mark,
): number | undefined {
  const growth = count - known.length;
  if (growth < 0) return undefined;
  const isFull = count === capacity;
  const upwards = Array.from({ length: isFull ? count - growth : 1 }, (_, index) => growth + index);
  const downwards = Array.from({ length: isFull ? known.length : 1 }, (_, index) => 0 - index);
  const arrivals = (shift: number): number => (shift > 0 ? shift : growth - shift);
  return [...upwards, ...downwards]
    .sort((a, b) => arrivals(a) - arrivals(b))
    .find((shift) => {
      const met = lead.flatMap((content, index) => {
        const before = known[index - shift];
        return before === undefined ? [] : [{ content, before }];
      });
      return (
        met.every(({ content, before }) => content === before) &&
        new Set(met.map(({ content }) => content)).size > 1
      );
    });
}
