import { busyKeyOf, isRoutineEntry, type LogEntry } from './entry';
import { compareOrder, type Order } from './sequence';

/** Where an entry stands in the log. */
export interface Place {
  readonly order: Order;
  /** Among entries of the same order, the one written later is the newer. */
  readonly file: number;
  readonly line: number;
}

export interface Hit extends Place {
  readonly entry: LogEntry;
}

export const placeText = ({ order, file, line }: Place): string => [...order, file, line].join();

export function readPlace(text: string): Place {
  const [era = 0, time = 0, loggedAt = 0, file = 0, line = 0] = text.split(',').map(Number);
  return { order: [era, time, loggedAt], file, line };
}

/** Of a crowded answer's rows, the most that one point gets, and all such points together. The rest is for faults and commands. */
const SHARES = {
  routine: { ofPoint: 0.04, ofAll: 0.3 },
  event: { ofPoint: 0.02, ofAll: 0.2 },
  alarm: { ofPoint: 0.1, ofAll: 0.4 },
};
/** Milliseconds. An answer that reaches further back than this is not crowded, however full it is. */
const DAY = 86_400_000;

export const newestFirst = (a: Place, b: Place): number =>
  compareOrder(b.order, a.order) || b.file - a.file || b.line - a.line;

/** The newest of the hits that it is given, in little more memory than they take. */
export class Newest {
  /** Nothing before this can be among them. */
  earliest: Order | undefined;
  readonly #limit: number;
  readonly #hasShares: boolean;
  #hits: Hit[] = [];

  /** @param hasShares busy points get only their shares */
  constructor(limit: number, hasShares: boolean) {
    this.#limit = limit;
    this.#hasShares = hasShares;
  }

  add(hit: Hit): void {
    if (this.earliest && compareOrder(hit.order, this.earliest) < 0) return;
    if (this.#hits.push(hit) >= 2 * this.#limit) this.trim();
  }

  /** The newest first. */
  trim(): Hit[] {
    const hits = this.#hits.sort(newestFirst);
    this.#hits = (this.#hasShares ? withinShares(hits, this.#limit) : hits).slice(0, this.#limit);
    this.earliest = this.#hits[this.#limit - 1]?.order;
    return this.#hits;
  }
}

/** Whether busy points take so much of a full answer that they may have pushed out what matters more. */
export function isCrowded(hits: readonly Hit[], limit: number): boolean {
  const [newest = 0, oldest = 0] = [hits[0], hits.at(-1)].map((hit) => hit?.order[1]);
  return hits.length === limit && newest - oldest < DAY && withinShares(hits, limit).length < limit;
}

/** Gives the places of busy points to older entries that matter more. The newest first. */
export function fold(newest: readonly Hit[], important: readonly Hit[], limit: number): readonly Hit[] {
  const oldest = newest.at(-1);
  if (!oldest || !important.some((hit) => newestFirst(oldest, hit) < 0)) return newest;
  const routine = withinShares(
    newest.filter(({ entry }) => isRoutineEntry(entry)),
    limit,
  );
  return [...routine, ...important].sort(newestFirst).slice(0, limit);
}

/** @param hits the newest first. The last that is kept of a point with more is marked. */
function withinShares(hits: readonly Hit[], limit: number): Hit[] {
  const kept: Hit[] = [];
  const points = new Map<string, { count: number; at: number; hit: Hit }>();
  const counts = { routine: 0, event: 0, alarm: 0 };
  for (const hit of hits) {
    const { entry } = hit;
    const key = busyKeyOf(entry);
    if (key === undefined) {
      kept.push(hit);
      continue;
    }
    const group = isRoutineEntry(entry) ? 'routine' : entry.kind === 'alarm' ? 'alarm' : 'event';
    // A warning's transitions get no more than its events.
    const { ofPoint } = SHARES[group === 'alarm' && entry.severity === 'warning' ? 'event' : group];
    const last = points.get(key);
    const count = last?.count ?? 0;
    if (count < ofPoint * limit && counts[group] < SHARES[group].ofAll * limit) {
      counts[group]++;
      points.set(key, { count: count + 1, at: kept.push(hit) - 1, hit });
    } else if (last) {
      kept[last.at] = { ...last.hit, entry: { ...last.hit.entry, folded: true } };
    }
  }
  return kept;
}
