/** The sources that can report a trip: its flag, its latch, the device node's event, and a journal node. */
export const REPORTERS = ['trip', 'latch', 'event', 'journal'] as const;
export type Reporter = (typeof REPORTERS)[number];

export interface TripEvidence {
  readonly by: Reporter;
  /** The timestamp of the poll that found it. */
  readonly poll: string | null;
  readonly recordId: string | null;
  /** It happened just now. A flag that was already set at the first poll may be of any age. */
  readonly isFresh: boolean;
}

/** One trip, and the reporters that have reported it so far, in order. */
export interface Trip extends Omit<TripEvidence, 'by'> {
  readonly by: readonly Reporter[];
}

export interface Circumstances {
  /** On the steady clock. */
  readonly now: number;
  /** The row waits for the operator, with the horn. */
  readonly isSounding: boolean;
  /** The trip's flag is set. */
  readonly isTripping: boolean;
  /** The reporter itself says that this is another trip than the one that set the latch. */
  readonly isRepeat?: boolean;
}

export interface SavedTally {
  recordIds: string[];
  /** The trips. The stored format fixes this key. */
  comings: Trip[];
}

/** More than any journal holds. */
const MAX_RECORD_IDS = 300;
const MAX_TRIPS = 20;
/** Milliseconds by which a journal node may lag behind the poll, and the poll behind a journal node. */
const JOURNAL_LAG = 600_000;
const POLL_LAG = 10_000;
/** While the horn sounds, merging two trips by mistake only affects the count. So a longer lag is allowed. */
const LAG_WHILE_SOUNDING = 60_000;

const isFlag = (by: Reporter | undefined): boolean => by === 'trip' || by === 'latch';

/**
 * Counts each trip of one latch once, in whatever order the reporters report it. It never compares the
 * device's clock with the host's. In doubt it counts a new trip: an extra horn is better than a missed one.
 */
export class Tally {
  readonly #recordIds: Set<string>;
  #trips: (Trip & { readonly at: number })[];

  constructor({ recordIds, comings }: SavedTally = { recordIds: [], comings: [] }, now = 0) {
    this.#recordIds = new Set(recordIds);
    this.#trips = comings.map((trip) => ({ ...trip, at: now }));
  }

  get recordIds(): ReadonlySet<string> {
    return this.#recordIds;
  }

  /** Whether evidence is of a `new` trip, adds to the `latest` one, or is `known`. */
  count(evidence: TripEvidence, circumstances: Circumstances): 'new' | 'latest' | 'known' {
    const { by, recordId, poll } = evidence;
    const { now, isRepeat } = circumstances;
    this.#forget(now);
    const fitting = (trip: Trip & { at: number }): boolean =>
      fits(trip, evidence, now - trip.at, circumstances);
    const open = this.#trips.filter((trip) => !trip.by.includes(by));
    const isKnown = recordId !== null && this.#remember(recordId);
    const trip = isKnown
      ? open.find((other) => other.recordId === recordId)
      : open.find((other) => (other.recordId === null || recordId === null) && fitting(other));
    if (isKnown && !trip) return 'known';
    // A journal record was matched to the wrong trip. The device node's event corrects that.
    const wasMistaken = isKnown && by === 'event' && trip && isFlag(trip.by[0]) && !fitting(trip);
    if (!trip || wasMistaken) {
      const reporters: Reporter[] = isRepeat ? [by, 'latch'] : [by];
      this.#trips = this.#trips.filter((other) => other !== trip);
      this.#trips.push({ ...evidence, by: reporters, at: now });
      return 'new';
    }
    Object.assign(trip, { by: [...trip.by, by], recordId: recordId ?? trip.recordId });
    if (trip.poll === null) Object.assign(trip, { poll });
    return !isKnown && trip === this.#trips.at(-1) ? 'latest' : 'known';
  }

  save(now: number): SavedTally {
    this.#forget(now);
    const comings = this.#trips.map(({ by, poll, recordId, isFresh }) => ({ by, poll, recordId, isFresh }));
    return { recordIds: [...this.#recordIds], comings };
  }

  #forget(now: number): void {
    this.#trips = this.#trips.filter(({ at }) => now - at < JOURNAL_LAG).slice(-MAX_TRIPS);
  }

  /** Whether it was known before. */
  #remember(recordId: string): boolean {
    const isKnown = this.#recordIds.delete(recordId);
    this.#recordIds.add(recordId);
    const [oldest = ''] = this.#recordIds;
    if (this.#recordIds.size > MAX_RECORD_IDS) this.#recordIds.delete(oldest);
    return isKnown;
  }
}

/** Whether evidence can be of a trip that others have told of, `age` milliseconds ago. */
function fits(trip: Trip, { by, poll }: TripEvidence, age: number, circumstances: Circumstances): boolean {
  const { isSounding, isTripping, isRepeat } = circumstances;
  if (by === 'journal') return trip.isFresh || isSounding;
  if (isRepeat) return false;
  if (trip.poll === poll) return true;
  if (trip.poll === null && age < POLL_LAG) return true;
  // The trip flag is set before the latch, so it cannot belong to a trip that a flag has already reported.
  if (by === 'trip' && trip.by.some(isFlag)) return false;
  const isStillTripping = isTripping && trip.by.includes('trip');
  return trip.isFresh && (isStillTripping || (isSounding && age < LAG_WHILE_SOUNDING));
}
