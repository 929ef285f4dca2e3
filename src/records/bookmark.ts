import type { Store } from '../storage/store';
import { asSubstationError, type SubstationError } from '../support/errors';
import { Notifier } from '../support/notifier';
import type { Content, ListReader } from './list-reader';
import { placeOf, type Position } from './position';
import { Tracker, type List } from './tracker';
import type { Change, Entry, Loss } from './view';

/** A follower's place in its list: what is due, and the stored copy of that. */
export class Bookmark {
  /** STORAGE errors that stop nothing. */
  readonly problems = new Notifier<SubstationError>();
  tracker: Tracker;
  /** Oldest first. */
  readonly due: Entry[] = [];
  /** Not told of yet. */
  loss: Loss | undefined;
  readonly #store: Store<Position>;
  #skipsHistory: boolean;
  #stored: Promise<Position | undefined> | undefined;
  #isResumed = false;
  #isUnsaved = false;
  /** The two ends of the list when it was first asked for. */
  #endsAtStart: Content[] | undefined;

  constructor(list: List, store: Store<Position>, start: 'all' | 'new') {
    this.tracker = new Tracker(list);
    this.#store = store;
    this.#skipsHistory = start === 'new';
  }

  /** Adds what has arrived to what is due. */
  async catchUp(signal: AbortSignal): Promise<void> {
    const reader = this.tracker.reader('bulk', signal);
    await this.#resume(reader);
    if (await this.tracker.isUpToDate(this.tracker.reader('poll', signal))) return;
    const skips = this.#skipsHistory && !this.tracker.sighting;
    if (skips) this.#endsAtStart ??= await readEnds(reader);
    const change = await this.tracker.update(reader);
    this.due.push(...(skips ? arrivedSince(this.#endsAtStart ?? [], change) : change.arrivals));
    this.loss ??= change.loss;
    this.#isUnsaved = true;
  }

  /** A tracker that knows the records by the same ids, and moves nothing here. */
  async sideTracker(signal: AbortSignal): Promise<Tracker> {
    await this.#resume(this.tracker.reader('bulk', signal));
    return new Tracker(this.tracker.list, this.tracker.sighting);
  }

  /** The oldest that was due is dealt with. */
  moveOn(): void {
    this.due.shift();
    this.#isUnsaved = true;
  }

  /** Rejects with STORAGE. The place in memory holds all the same, and the next call tries again. */
  async save(): Promise<void> {
    const { list, sighting } = this.tracker;
    if (!this.#isUnsaved || !sighting) return;
    await this.#store.save({ ...placeOf(list), ...sighting, due: this.due });
    this.#isUnsaved = false;
  }

  tellOf(problem: unknown): void {
    this.problems.notify(asSubstationError(problem, 'STORAGE'));
  }

  async #resume(reader: ListReader): Promise<void> {
    const stored = await (this.#stored ??= this.#load());
    const serialNumber = this.#isResumed ? 0 : await reader.identify();
    if (this.#isResumed) return;
    this.#isResumed = true;
    const { list } = this.tracker;
    const place = placeOf(list);
    // A new port or gateway is not a new device.
    const isSameDevice =
      serialNumber !== 0 && serialNumber === stored?.serialNumber && !list.device.bus.isSimulated;
    if (stored?.list !== place.list || (stored.line !== place.line && !isSameDevice)) return;
    this.tracker = new Tracker(list, { serialNumber: stored.serialNumber, view: stored.view });
    this.due.push(...stored.due);
    this.#isUnsaved = stored.line !== place.line;
  }

  async #load(): Promise<Position | undefined> {
    const { data, problem } = await this.#store.load();
    if (problem) {
      // This is not the very first run, and nobody knows what was delivered.
      this.#skipsHistory = false;
      this.tellOf(problem);
    }
    return data;
  }
}

async function readEnds(reader: ListReader): Promise<Content[]> {
  const { count } = await reader.size();
  return count === 0 ? [] : [...(await reader.frame(0, 1)), ...(await reader.frame(count - 1, count))];
}

/** Reading a long list takes seconds, and what arrives meanwhile is new. */
function arrivedSince(ends: readonly Content[], { view, arrivals }: Change): readonly Entry[] {
  if (view.arrangement === 'inPlace') return [];
  return arrivals.slice(arrivals.findLastIndex((entry) => ends.includes(entry.content)) + 1);
}
