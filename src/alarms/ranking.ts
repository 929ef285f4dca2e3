// Which alarm goes before which: in the list, for the first-out mark, and when room runs out.
import type { Entry } from './entry';

type Order = (first: Entry, second: Entry) => number;

const newer: Order = (first, second) =>
  second.cameAt - first.cameAt || Date.parse(second.facts.time) - Date.parse(first.facts.time);
const trueFirst =
  (test: (entry: Entry) => boolean): Order =>
  (first, second) =>
    Number(test(second)) - Number(test(first));

const unshelved = trueFirst((entry) => entry.state !== 'shelved');
const unacknowledged = trueFirst((entry) => !entry.facts.acknowledged);
const graver = trueFirst((entry) => entry.facts.severity === 'alarm');
const active = trueFirst((entry) => entry.facts.active);

export const byUrgency: Order = (a, b) =>
  unshelved(a, b) || unacknowledged(a, b) || graver(a, b) || active(a, b) || newer(a, b);

/** Marks the earliest of the alarms that have come since all at its site were acknowledged. */
export function markFirstOut(raised: Entry, entries: Iterable<Entry>): void {
  let holder: Entry | undefined;
  let hasOthers = false;
  for (const other of entries) {
    if (
      other === raised ||
      other.facts.acknowledged ||
      other.source.origin.site !== raised.source.origin.site
    )
      continue;
    hasOthers = true;
    if (other.facts.firstOut) holder = other;
  }
  // Messages from two buses may overtake each other.
  const isEarlier = holder?.facts.count === 1 && raised.cameAt < holder.cameAt;
  if (holder && isEarlier) holder.facts.firstOut = false;
  if (isEarlier || !hasOthers) raised.facts.firstOut = true;
}

/** An active alarm outweighs a cleared one. After that, an alarm outweighs a warning. */
function weightOf({ facts, isListed }: Entry): number {
  return isListed ? 1 + 2 * Number(facts.active) + Number(facts.severity === 'alarm') : 0;
}

/**
 * The entry to drop when the list is full: the oldest of those with the lowest weight, but never a first-out.
 * It must weigh less than the new one, or two active alarms would replace each other endlessly.
 */
export function entryToDrop(added: Entry, entries: Iterable<Entry>): Entry | undefined {
  let toDrop: Entry | undefined;
  let lightest = weightOf(added);
  for (const entry of entries) {
    const weight = weightOf(entry);
    if (weight < lightest && !entry.facts.firstOut) [toDrop, lightest] = [entry, weight];
  }
  return toDrop;
}
