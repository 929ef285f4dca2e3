/** The sources that can report a trip: its flag, its latch, the device node's event, and a journal node. */
export const WITNESSES = ['trip', 'latch', 'event', 'journal'] as const;
export type Witness = (typeof WITNESSES)[number];

export interface Testimony {
  readonly by: Witness;
  /** The timestamp of the poll that found it. */
  readonly poll: string | null;
  readonly recordId: string | null;
  /** It happened just now. A flag that was already set at the first poll may be of any age. */
  readonly isFresh: boolean;
}

/** One trip, and the witnesses that have reported it so far, in order. */
export interface Coming extends Omit<Testimony, 'by'> {
  readonly by: readonly Witness[];
}

export interface Circumstances {
  /** On the steady clock. */
  readonly now: number;
  /** The row waits for the operator, with the horn. */
  readonly isSounding: boolean;
  /** The trip's flag is set. */
  readonly isTripping: boolean;
  /** The witness itself says that this is another trip than the one that set the latch. */
  readonly isRepeat?: boolean;
}

export interface SavedTally {
  recordIds: string[];
  comings: Coming[];
}

/** More than any journal holds. */
const MAX_RECORD_IDS = 300;
const MAX_COMINGS = 20;
/** Milliseconds by which a journal node may lag behind the poll, and the poll behind a journal node. */
const JOURNAL_LAG = 600_000;
const POLL_LAG = 10_000;
/** While the horn sounds, merging two trips by mistake only affects the count. So a longer lag is allowed. */
const LAG_WHILE_SOUNDING = 60_000;

const isFlag = (by: Witness | undefined): boolean => by === 'trip' || by === 'latch';

/**
 * Counts each trip of one latch once, in whatever order the witnesses report it. It never compares the
 * device's clock with the host's. In doubt it counts a new trip: an extra horn is better than a missed one.
 */
export class Tally {
  readonly #recordIds: Set<string>;
  #comings: (Coming & { readonly at: number })[];

  constructor({ recordIds, comings }: SavedTally = { recordIds: [], comings: [] }, now = 0) {
    this.#recordIds = new Set(recordIds);
    this.#comings = comings.map((coming) => ({ ...coming, at: now }));
  }

  get recordIds(): ReadonlySet<string> {
    return this.#recordIds;
  }

  /** Whether a testimony is of a `new` trip, adds to the `latest` one, or is `known`. */
  count(testimony: Testimony, circumstances: Circumstances): 'new' | 'latest' | 'known' {
    const { by, recordId, poll } = testimony;
    const { now, isRepeat } = circumstances;
    this.#forget(now);
    const fitting = (coming: Coming & { at: number }): boolean =>
      fits(coming, testimony, now - coming.at, circumstances);
    const open = this.#comings.filter((coming) => !coming.by.includes(by));
    const isKnown = recordId !== null && this.#remember(recordId);
    const coming = isKnown
      ? open.find((other) => other.recordId === recordId)
      : open.find((other) => (other.recordId === null || recordId === null) && fitting(other));
    if (isKnown && !coming) return 'known';
    // A journal record was matched to the wrong trip. The device node's event corrects that.
    const wasMistaken = isKnown && by === 'event' && coming && isFlag(coming.by[0]) && !fitting(coming);
    if (!coming || wasMistaken) {
      const witnesses: Witness[] = isRepeat ? [by, 'latch'] : [by];
      this.#comings = this.#comings.filter((other) => other !== coming);
      this.#comings.push({ ...testimony, by: witnesses, at: now });
      return 'new';
    }
    Object.assign(coming, { by: [...coming.by, by], recordId: recordId ?? coming.recordId });
    if (coming.poll === null) Object.assign(coming, { poll });
    return !isKnown && coming === this.#comings.at(-1) ? 'latest' : 'known';
  }

  save(now: number): SavedTally {
    this.#forget(now);
    const comings = this.#comings.map(({ by, poll, recordId, isFresh }) => ({ by, poll, recordId, isFresh }));
    return { recordIds: [...this.#recordIds], comings };
  }

  #forget(now: number): void {
    this.#comings = this.#comings.filter(({ at }) => now - at < JOURNAL_LAG).slice(-MAX_COMINGS);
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

/** Whether a testimony can be of a trip that others have told of, `age` milliseconds ago. */
function fits(coming: Coming, { by, poll }: Testimony, age: number, circumstances: Circumstances): boolean {
  const { isSounding, isTripping, isRepeat } = circumstances;
  if (by === 'journal') return coming.isFresh || isSounding;
  if (isRepeat) return false;
  if (coming.poll === poll) return true;
  if (coming.poll === null && age < POLL_LAG) return true;
  // The trip flag is set before the latch, so it cannot belong to a trip that a flag has already reported.
  if (by === 'trip' && coming.by.some(isFlag)) return false;
  const isStillTripping = isTripping && coming.by.includes('trip');
  return coming.isFresh && (isStillTripping || (isSounding && age < LAG_WHILE_SOUNDING));
}
