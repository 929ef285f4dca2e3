/** What one message says of a trip. */
export interface TripNews {
  /** A flag or a latch, the device node's event of the record, or a journal node's record. */
  readonly by: 'flag' | 'event' | 'journal';
  /** As the device node gave it. A journal node gives none, and nor does an earlier release. */
  readonly tripId: string | null;
  /** The timestamp of the poll that found it. It stands in for a missing id. */
  readonly poll: string | null;
  readonly recordId: string | null;
  /** It happened just now. A flag that was already set at the first poll may be of any age. */
  readonly isFresh: boolean;
}

export interface Trip {
  /** Null while only a journal node has told of it. */
  id: string | null;
  recordId: string | null;
  /** A journal node's record that was taken for this trip's. The device node's event can overrule that. */
  likelyRecordId?: string;
  /** A journal node may still bring its record. */
  awaitsJournal?: boolean;
}

export interface Verdict {
  readonly trip: Trip;
  readonly is: 'new' | 'recorded' | 'known';
}

/** More than any journal holds. */
const MAX_TRIPS = 300;
/** For news without an id: milliseconds by which a journal node may lag behind the poll, and the poll behind it. */
const JOURNAL_LAG = 600_000;
const POLL_LAG = 10_000;

/** The trips of one latch that the list has raised, by their ids. */
export class KnownTrips {
  readonly #trips: Trip[];
  /** When each came, on the steady clock. */
  readonly #cameAt = new WeakMap<Trip, number>();
  /** The device node's event has told of these. One poll can find several trips, each with its event. */
  readonly #withEvent = new WeakSet<Trip>();
  /** Who has told of the latest. */
  #toldBy = new Set<TripNews['by']>(['flag', 'event']);

  constructor(saved: readonly Trip[] = [], now = 0) {
    this.#trips = saved.map((trip) => ({ ...trip }));
    for (const trip of this.#trips) this.#cameAt.set(trip, now);
  }

  get recordIds(): string[] {
    return this.#trips.flatMap(({ recordId, likelyRecordId }) => recordId ?? likelyRecordId ?? []);
  }

  has(tripId: string): boolean {
    return this.#trips.some(({ id }) => id === tripId);
  }

  /** @param isSounding the row waits for the operator, with the horn */
  take(news: TripNews, now: number, isSounding: boolean): Verdict {
    const { by, tripId, poll, recordId, isFresh } = news;
    const known = this.#withId(news) ?? this.#likelySame(news, now, isSounding);
    if (!known) {
      // A sender that could not save may give an id twice. The record then names the second trip.
      const isTaken = tripId !== null && this.has(tripId);
      const trip = { id: isTaken ? recordId : (tripId ?? poll), recordId, awaitsJournal: isFresh };
      if (this.#trips.push(trip) > MAX_TRIPS) this.#trips.shift();
      this.#cameAt.set(trip, now);
      this.#toldBy = new Set([by]);
      if (by === 'event') this.#withEvent.add(trip);
      return { trip, is: 'new' };
    }
    const isRecorded = recordId !== null && recordId !== (known.recordId ?? known.likelyRecordId);
    known.id ??= tripId ?? poll;
    if (by === 'event') this.#withEvent.add(known);
    if (by !== 'journal') known.recordId ??= recordId;
    else if (isRecorded) known.likelyRecordId = recordId;
    const isLatest = known === this.#trips.at(-1);
    if (isLatest) this.#toldBy.add(by);
    return { trip: known, is: isRecorded && (isLatest || by === 'event') ? 'recorded' : 'known' };
  }

  save(now: number): Trip[] {
    return this.#trips.map((trip) => {
      const { id, recordId, likelyRecordId } = trip;
      const rest = recordId === null && {
        likelyRecordId,
        awaitsJournal: this.#awaitsJournal(trip, now, false),
      };
      return { id, recordId, ...rest };
    });
  }

  /** Two records are two trips, whatever their trip ids say. */
  #withId({ by, tripId, poll, recordId }: TripNews): Trip | undefined {
    const hasRecord = (trip: Trip): boolean =>
      recordId === (trip.recordId ?? (by === 'journal' ? trip.likelyRecordId : undefined));
    const isOfPoll = (trip: Trip): boolean =>
      trip.id === poll && !(by === 'event' && this.#withEvent.has(trip));
    const hasId = (trip: Trip): boolean =>
      trip.id !== null &&
      (trip.id === tripId || isOfPoll(trip)) &&
      (recordId === null || trip.recordId === null);
    return (recordId === null ? undefined : this.#trips.find(hasRecord)) ?? this.#trips.findLast(hasId);
  }

  /** Only where one of the two has no id. In doubt it is another trip: an extra horn is better than a missed one. */
  #likelySame({ by, tripId, recordId }: TripNews, now: number, isSounding: boolean): Trip | undefined {
    if (by === 'journal') return this.#trips.find((trip) => this.#awaitsJournal(trip, now, isSounding));
    const latest = this.#trips.at(-1);
    if (!latest || this.#toldBy.has(by) || (recordId !== null && latest.recordId !== null)) return undefined;
    const mayBeSame = latest.id === null || (tripId === null && isSounding);
    return mayBeSame && this.#ageOf(latest, now) < (isSounding ? JOURNAL_LAG : POLL_LAG) ? latest : undefined;
  }

  #awaitsJournal(trip: Trip, now: number, isSounding: boolean): boolean {
    if (trip.recordId !== null || trip.likelyRecordId !== undefined) return false;
    return (trip.awaitsJournal === true || isSounding) && this.#ageOf(trip, now) < JOURNAL_LAG;
  }

  #ageOf(trip: Trip, now: number): number {
    return now - (this.#cameAt.get(trip) ?? -Infinity);
  }
}
