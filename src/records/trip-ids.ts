import type { JournalEvents, PointValues } from '../device/journal';
import type { Model } from '../device/model';
import { pointsOf } from '../polling/points';
import type { FeedEvent } from './feed-memory';

/** A poll that is under way may have read its flags before the trip. The one after it cannot have. */
export const POLLS_TO_SHOW = 2;

/** The trips of one latch. */
export interface TripCount {
  /** The number of the latest trip, whether its flags or its record showed it first. */
  found: number;
  /** The number of the latest trip that has had its record, or will get none. */
  recorded: number;
  /** The flags that the latest trip may still set, and for how many more polls. */
  flagsDue: string[];
  pollsLeft: number;
  /** The event of a record whose latch no poll has seen set. */
  unseen?: FeedEvent;
}

/**
 * Gives each trip its id: the latch, and the trip's number at that latch. Flags and records are each counted in
 * their order, so the nth flag and the nth record get one id. After a crash, the same trips get the same ids.
 */
export class TripIds {
  readonly #series: string;
  readonly #counts: Record<string, TripCount>;
  /** By latch: the latch, and the flag that is set while its trip lasts. */
  readonly #flags: ReadonlyMap<string, readonly string[]>;
  /** When a trip that awaits its record last showed in a poll, on the steady clock. */
  readonly #shownAt = new Map<string, number>();

  constructor(series: string, counts: Record<string, TripCount>, flags: Map<string, readonly string[]>) {
    this.#series = series;
    this.#counts = counts;
    this.#flags = flags;
  }

  /** Of the latest trip of the latch that this flag belongs to. */
  idOfFlag(flag: string): string | undefined {
    const [latch] = [...this.#flags].find(([, flags]) => flags.includes(flag)) ?? [];
    return latch && this.#idOf(latch, this.#counts[latch]?.found ?? 0);
  }

  /** By latch, the latest trip of each that has a flag set. */
  idsIn(values: PointValues): [latch: string, id: string][] {
    return [...this.#flags]
      .filter(([, flags]) => flags.some((flag) => values[flag] === true))
      .map(([latch]) => [latch, this.#idOf(latch, this.#counts[latch]?.found ?? 0)]);
  }

  takePoll(before: PointValues, now: PointValues, at: number): void {
    for (const [latch, flags] of now === before ? [] : this.#flags) {
      const rising = flags.filter((flag) => now[flag] === true && before[flag] === false);
      if (rising.length > 0) this.#takeFlags(latch, rising, now[latch] === true, at);
    }
    for (const latch in this.#counts) {
      const count = this.countOf(latch);
      if (count.pollsLeft > 0 && --count.pollsLeft === 0) count.flagsDue = [];
      // A relay may write its record only when the trip has ended.
      const isTripping = count.recorded < count.found && now[this.#flags.get(latch)?.[1] ?? ''] === true;
      if (isTripping || !this.#shownAt.has(latch)) this.#shownAt.set(latch, at);
    }
  }

  /** Counts a record, or a fault that goes without it. `isNew` unless its flags have shown the trip already. */
  takeRecord(latch: string): { id: string; isNew: boolean } {
    const count = this.countOf(latch);
    const isNew = ++count.recorded > count.found;
    if (isNew) {
      const flagsDue = [...(this.#flags.get(latch) ?? [])];
      Object.assign(count, { found: count.recorded, flagsDue, pollsLeft: POLLS_TO_SHOW });
    }
    return { id: this.#idOf(latch, count.recorded), isNew };
  }

  /** The trips whose flags showed before this time have no record. So no later record may take their ids. */
  closeBefore(time: number): void {
    for (const [latch, at] of this.#shownAt) {
      const count = this.countOf(latch);
      if (at < time) count.recorded = count.found;
    }
  }

  countOf(latch: string): TripCount {
    return (this.#counts[latch] ??= newTripCount());
  }

  #takeFlags(latch: string, rising: readonly string[], isLatched: boolean, at: number): void {
    const count = this.countOf(latch);
    count.unseen = undefined;
    if (rising.every((flag) => count.flagsDue.includes(flag))) {
      count.flagsDue = isLatched ? [] : [latch];
      return;
    }
    count.found++;
    // A poll in several requests can show the trip's flag before its latch. This poll is counted off next.
    [count.flagsDue, count.pollsLeft] = isLatched ? [[], 0] : [[latch], POLLS_TO_SHOW];
    this.#shownAt.set(latch, at);
  }

  #idOf(latch: string, number: number): string {
    return `${this.#series}-${latch.slice(latch.lastIndexOf('.') + 1)}-${number}`;
  }
}

export const newTripCount = (): TripCount => ({ found: 0, recorded: 0, flagsDue: [], pollsLeft: 0 });

export const latchedTripsIn = (model: Model, values: PointValues): string[] =>
  pointsOf(model).flatMap(({ path, field }) =>
    field.point.latch?.trip && values[path] === true ? path : [],
  );

const FLAGS = new WeakMap<JournalEvents, Map<string, readonly string[]>>();

/** By latch, the flags of the trips that this journal records. */
export function flagsOf(model: Model, journal: JournalEvents): Map<string, readonly string[]> {
  const flags =
    FLAGS.get(journal) ??
    new Map(
      pointsOf(model).flatMap(({ path, field: { point } }) =>
        point.latch && (journal.latches?.test(path) ?? true)
          ? [[path, point.latch.trip ? [path, point.latch.trip] : [path]] as const]
          : [],
      ),
    );
  FLAGS.set(journal, flags);
  return flags;
}
