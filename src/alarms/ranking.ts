// Which alarm goes before which: in the list, for the first-out mark, and when room runs out.
import type { Entry } from './entry';

type Order = (first: Entry, second: Entry) => number;

const timeOf = (entry: Entry): number => Date.parse(entry.facts.time);
const trueFirst =
  (test: (entry: Entry) => boolean): Order =>
  (first, second) =>
    Number(test(second)) - Number(test(first));

const unshelved = trueFirst((entry) => entry.state !== 'shelved');
const unacknowledged = trueFirst((entry) => !entry.facts.acknowledged);
const graver = trueFirst((entry) => entry.facts.severity === 'alarm');
const active = trueFirst((entry) => entry.facts.active);

export const byUrgency: Order = (a, b) =>
  unshelved(a, b) || unacknowledged(a, b) || graver(a, b) || active(a, b) || timeOf(b) - timeOf(a);

/** Marks the earliest of the alarms that have come since all at its site were acknowledged. */
export function markFirstOut(raised: Entry, entries: Iterable<Entry>): void {
  let holder: Entry | undefined;
  let hasCompany = false;
  for (const other of entries) {
    if (
      other === raised ||
      other.facts.acknowledged ||
      other.source.origin.site !== raised.source.origin.site
    )
      continue;
    hasCompany = true;
    if (other.facts.firstOut) holder = other;
  }
  // Messages from two buses may overtake each other.
  const isEarlier = holder?.facts.count === 1 && timeOf(raised) < timeOf(holder);
  if (holder && isEarlier) holder.facts.firstOut = false;
  if (isEarlier || !hasCompany) raised.facts.firstOut = true;
}

/** What stands outweighs what is over, and then an alarm outweighs a warning. */
function weightOf({ facts, isListed }: Entry): number {
  return isListed ? 1 + 2 * Number(facts.active) + Number(facts.severity === 'alarm') : 0;
}

/**
 * The entry to drop for a newcomer: the oldest of the lightest. Between equals that stand, the earlier one
 * keeps its place, or they would take turns for ever.
 */
export function victimFor(newcomer: Entry, entries: Iterable<Entry>): Entry | undefined {
  let victim: Entry | undefined;
  let lightest = weightOf(newcomer);
  for (const entry of entries) {
    const weight = weightOf(entry);
    if (weight < lightest && !entry.facts.firstOut) [victim, lightest] = [entry, weight];
  }
  return victim;
}
