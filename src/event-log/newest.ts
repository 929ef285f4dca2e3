import { busyKeyOf, isRoutineEntry, type LogEntry } from './entry';
import { compareOrder, type Order } from './sequence';

export interface Hit {
  readonly entry: LogEntry;
  readonly order: Order;
  /** Among entries of the same order, the one written later is the newer. */
  readonly file: number;
  readonly line: number;
}

const newestFirst = (a: Hit, b: Hit): number =>
  compareOrder(b.order, a.order) || b.file - a.file || b.line - a.line;

/** The newest of the hits that it is given, in little more memory than they take. */
export class Newest {
  /** Nothing before this can be among them. */
  earliest: Order | undefined;
  readonly #limit: number;
  readonly #perPoint: number;
  #hits: Hit[] = [];

  constructor(limit: number, perPoint = Infinity) {
    this.#limit = limit;
    this.#perPoint = perPoint;
  }

  add(hit: Hit): void {
    if (this.earliest && compareOrder(hit.order, this.earliest) < 0) return;
    if (this.#hits.push(hit) >= 2 * this.#limit) this.trim();
  }

  /** The newest first. */
  trim(): Hit[] {
    this.#hits = capped(this.#hits.sort(newestFirst), this.#perPoint).slice(0, this.#limit);
    this.earliest = this.#hits[this.#limit - 1]?.order;
    return this.#hits;
  }
}

/** The most entries of one point that a crowded answer holds. Of routine ones it holds a third as many. */
export const shareOfPoint = (limit: number): number => Math.ceil(limit / 10);

/** Whether busy points take so much of a full answer that they may have pushed out what matters more. */
export function isCrowded(hits: readonly Hit[], limit: number): boolean {
  const routine = hits.filter(({ entry }) => isRoutineEntry(entry)).length;
  return hits.length === limit && (routine > limit / 2 || capped(hits, limit / 4).length < limit);
}

/** Gives the places of busy points to older entries that matter more. The newest first. */
export function fold(newest: readonly Hit[], important: readonly Hit[], limit: number): readonly Hit[] {
  const oldest = newest.at(-1);
  if (!oldest || !important.some((hit) => newestFirst(oldest, hit) < 0)) return newest;
  const routine = newest.filter(({ entry }) => isRoutineEntry(entry));
  const kept = capped(routine, Math.ceil(shareOfPoint(limit) / 3)).slice(0, limit / 2);
  const last = kept.at(-1);
  if (last && kept.length < routine.length) kept[kept.length - 1] = folded(last);
  return [...kept, ...important].sort(newestFirst).slice(0, limit);
}

const folded = (hit: Hit): Hit => ({ ...hit, entry: { ...hit.entry, folded: true } });

/** @param hits the newest first. The last that is kept of a point with more is marked. */
function capped(hits: readonly Hit[], perPoint: number): Hit[] {
  if (perPoint === Infinity) return [...hits];
  const kept: Hit[] = [];
  const points = new Map<string | undefined, { count: number; at: number; hit: Hit }>();
  for (const hit of hits) {
    const key = busyKeyOf(hit.entry);
    const last = key === undefined ? undefined : points.get(key);
    if (last && last.count >= perPoint) kept[last.at] = folded(last.hit);
    else points.set(key, { count: (last?.count ?? 0) + 1, at: kept.push(hit) - 1, hit });
  }
  return kept;
}
