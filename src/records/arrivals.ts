// What arrived between two snapshots of a list. It goes by where the records are, never by their times.
import { indexesFrom, type Arrangement, type Ordering } from './chronology';
import type { Content } from './list-reader';

/** One way in which the earlier list can have become the later. Its `order` holds only the arrivals. */
export interface Transition extends Ordering {
  /** By how many positions the surviving records moved. */
  readonly shift: number;
}

/** The transition with the fewest arrivals, or undefined if the two lists have nothing in common. */
export function transitionBetween(
  before: readonly Content[],
  after: readonly Content[],
  likeliest: Arrangement,
): Transition | undefined {
  // Tie-break: a single survivor at the first position may be an identical record written in place. After
  // that, prefer the arrangement that the list had before.
  const rank = ({ order, arrangement, shift }: Transition): number =>
    4 * order.length +
    (shift < 0 && after.length - order.length === 1 ? 2 : 0) +
    (arrangement === likeliest ? 0 : 1);
  return [appended(before, after), prepended(before, after), overwritten(before, after)]
    .filter((transition) => transition !== undefined)
    .sort((a, b) => rank(a) - rank(b))[0];
}

function isPrefix(part: readonly Content[], whole: readonly Content[]): boolean {
  return part.some(Boolean) && part.every((content, index) => content === whole[index]);
}

function appended(before: readonly Content[], after: readonly Content[]): Transition | undefined {
  const dropped = before.findIndex((_, index) => isPrefix(before.slice(index), after));
  if (dropped === -1) return undefined;
  const order = indexesFrom(before.length - dropped, after.length);
  return { arrangement: 'oldestFirst', shift: -dropped, order };
}

function prepended(before: readonly Content[], after: readonly Content[]): Transition | undefined {
  const shift = after.findIndex((_, index) => isPrefix(after.slice(index), before));
  if (shift === -1) return undefined;
  return { arrangement: 'newestFirst', shift, order: indexesFrom(0, shift).reverse() };
}

function overwritten(before: readonly Content[], after: readonly Content[]): Transition | undefined {
  const firstKept = after.findIndex((content, index) => content === before[index]);
  if (firstKept === -1 || after.length < before.length) return undefined;
  // The writer comes to the first position last, by wrapping or by a restart.
  const changed = indexesFrom(firstKept, after.length).filter((index) => after[index] !== before[index]);
  return { arrangement: 'inPlace', shift: 0, order: [...changed, ...indexesFrom(0, firstKept)] };
}
