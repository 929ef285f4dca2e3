import type { SendOptions } from '../bus/job';
import { Routine } from '../bus/routine';
import { Schedule } from '../polling/schedule';
import { waitAWhile, type Receivers } from '../storage/handover';
import { MemoryStore, type Store } from '../storage/store';
import { asSubstationError, closedError, type SubstationError } from '../support/errors';
import { Mutex } from '../support/mutex';
import { Notifier } from '../support/notifier';
import { readFollowConfig } from './config';
import type { ListEntry, Loss } from './listing';
import type { List } from './list';
import { GAP_LABELS, type GapReason, type Notice } from './notices';
import { placeOf, positionFor, type Position } from './position';
import { arrivedSince, readStart, type Start } from './start';

export interface FollowConfig {
  /** Milliseconds between checks; with 0, only `check` does it. Default: 5000. */
  interval?: number | string;
  /** What the very first run delivers. Default: all. */
  start?: 'all' | 'new';
}

/** The position moves past an item once this has returned. If it throws, the item is offered again. */
export type Deliver<T> = (item: T) => void | Promise<void>;

export interface FollowParts<T> extends Receivers {
  readonly deliver: Deliver<T>;
  /** Default: one in memory. */
  readonly store?: Store<Position>;
  /** In place of `start`: only what arrived after this is new. */
  readonly since?: Start;
  /** Where a check is more urgent than usual, or less. */
  readonly priorityNow?: SendOptions['priorityNow'];
  /** The caller learns by itself of records that arrive during a check. */
  readonly isOnePass?: boolean;
  /** Called if it has no position to go on from, and gives no gap for that. */
  readonly onFirstRun?: () => void;
  /** Milliseconds between checks, where the caller makes them. */
  readonly period?: () => number;
}

export interface CheckRequest<T> {
  readonly deliver: Deliver<T>;
  readonly wasAsked: boolean;
  /** From when the check was asked for, not from when its turn came. */
  readonly signal: AbortSignal;
}

/** The end of a check, and how many records the device then held. */
export type FollowReport = { count: number } | { error: SubstationError; wasAsked: boolean };

/** Records that arrive during a delivery are fetched at once, but only for this many passes. */
const MAX_PASSES = 3;

/** Delivers each record of a list once, oldest first. */
export abstract class Follower<T> {
  readonly notices = new Notifier<Notice>();
  readonly reports = new Notifier<FollowReport>();
  protected readonly list: List;
  /** Seen and not delivered yet, oldest first. */
  protected readonly due: ListEntry[] = [];
  readonly #store: Store<Position>;
  readonly #parts: FollowParts<T>;
  readonly #closing = new AbortController();
  readonly #turns = new Mutex();
  readonly #saves = new Mutex();
  readonly #schedule: Schedule;
  readonly #routine: Routine;
  /** Delivered, but the receivers may not have stored them. The saved position has them as due. */
  readonly #unconfirmed = new Set<ListEntry>();
  #confirmation: Promise<unknown> | undefined;
  #skipsOld: boolean;
  #start: Start | undefined;
  /** Not told of yet. */
  #loss: Loss | undefined;
  /** Told of, but the receivers may not have stored that. */
  #unconfirmedLoss: Loss | undefined;
  #stored: Promise<readonly Position[]> | undefined;
  #isResumed = false;
  #isUnsaved = false;
  /** The list may have moved on, while what has arrived is not due yet. */
  #isUpdating = false;
  #isClosed = false;

  /** Throws BAD_CONFIG. */
  protected constructor(list: List, config: FollowConfig, parts: FollowParts<T>) {
    const { interval, start } = readFollowConfig(config);
    const { bus } = list.device;
    this.list = list;
    this.#parts = parts;
    this.#store = parts.store ?? new MemoryStore();
    this.#skipsOld = parts.since !== undefined || start === 'new';
    this.#routine = new Routine(parts.period ?? (() => interval), () => list.usualCheck);
    bus.routines.add(this.#routine);
    this.#schedule = new Schedule(bus.clock, interval, () =>
      this.#check(parts.deliver, false).catch(() => undefined),
    );
  }

  /** Aborts when the follower is closed. */
  get closed(): AbortSignal {
    return this.#closing.signal;
  }

  get listName(): string {
    return this.list.name;
  }

  /** How many records have been seen and not delivered yet. */
  get dueCount(): number {
    return this.due.length;
  }

  /** Fetches what is new, now. */
  check(deliver: Deliver<T> = this.#parts.deliver): Promise<void> {
    return this.#check(deliver, true);
  }

  /** Waits until the receiver is there. Throws CLOSED. */
  async untilReady(): Promise<void> {
    await this.#parts.ready?.(this.closed);
    if (this.closed.aborted) throw closedError();
  }

  /** Resolves once the position is stored. The device stays open. */
  async close(): Promise<void> {
    this.#schedule.stop();
    this.list.device.bus.routines.delete(this.#routine);
    this.#closing.abort();
    await this.#turns.run(() => Promise.resolve());
    if (this.#confirmation) await waitAWhile(this.list.device.bus.clock, this.#confirmation);
    this.#isClosed = true;
    if (this.#confirmation) await this.save().catch(() => undefined);
  }

  /** Aborts when what has been asked for so far is no longer wanted. */
  protected get wanted(): AbortSignal {
    return this.closed;
  }

  /** Delivers what is due, and calls `moveOn` for each. */
  protected abstract deliverDue(check: CheckRequest<T>): Promise<void>;

  /** The oldest that was due is dealt with. */
  protected moveOn(): void {
    const [entry] = this.due.splice(0, 1) as [ListEntry];
    this.#isUnsaved = true;
    this.#unconfirmed.add(entry);
    this.#whenStored((isStored) => {
      this.#unconfirmed.delete(entry);
      if (!isStored) this.due.push(entry);
    });
  }

  /** Rejects with STORAGE. The position in memory holds all the same, and the next call tries again. */
  protected save(): Promise<void> {
    return this.#saves.run(async () => {
      const { serialNumber, listing: view, counter } = this.list;
      if (!this.#isUnsaved || !view || this.#isUpdating) return;
      const [due, loss] = [[...this.#unconfirmed, ...this.due], this.#loss ?? this.#unconfirmedLoss];
      this.#isUnsaved = false;
      await this.#store
        .save({ ...placeOf(this.list), serialNumber, view, counter, due, loss })
        .catch((error: unknown) => {
          this.#isUnsaved = true;
          throw error;
        });
    });
  }

  /** For reading beside the checks, which leaves the position where it is. */
  protected async copyOfList(signal: AbortSignal): Promise<List> {
    await this.#resume(signal);
    return this.list.copy();
  }

  protected async tellOfGap(reason: GapReason, lost?: ListEntry): Promise<void> {
    await this.untilReady();
    const id = lost ? this.list.idOf(lost) : null;
    const { language } = this.list.device.bus.config;
    this.notices.notify({ type: 'gap', reason, id, label: GAP_LABELS[reason][language] });
  }

  #check(deliver: Deliver<T>, wasAsked: boolean): Promise<void> {
    const check = { deliver, wasAsked, signal: this.wanted };
    return this.#turns.run(async () => {
      try {
        if (this.closed.aborted) throw closedError();
        const passes = this.#parts.isOnePass ? 1 : MAX_PASSES;
        for (let pass = 1; (await this.#pass(check)) && pass < passes;) pass++;
        this.reports.notify({ count: this.list.listing?.entries.length ?? 0 });
      } catch (cause) {
        const error = asSubstationError(cause, 'BAD_REPLY');
        if (error.code !== 'CLOSED') this.reports.notify({ error, wasAsked });
        throw error;
      }
    });
  }

  /** Tells whether anything was delivered. */
  async #pass(check: CheckRequest<T>): Promise<boolean> {
    this.#isUpdating = true;
    await this.#catchUp().finally(() => (this.#isUpdating = false));
    const loss = this.#loss;
    if (loss) {
      await this.tellOfGap(loss);
      [this.#loss, this.#unconfirmedLoss] = [undefined, loss];
      this.#whenStored((isStored) => {
        this.#unconfirmedLoss = undefined;
        if (!isStored) this.#loss ??= loss;
      });
    }
    const dueBefore = this.due.length;
    try {
      await this.deliverDue(check);
    } catch (error) {
      await this.save().catch((problem: unknown) => this.#tellOfStorage(problem));
      throw error;
    }
    await this.save();
    return this.due.length < dueBefore;
  }

  /** The next check does not wait for the receivers' disks. */
  #whenStored(settle: (isStored: boolean) => void): void {
    const stored = this.#parts.untilStored?.();
    if (!stored) {
      settle(true);
      return;
    }
    const saved = stored.then(async (isStored) => {
      settle(isStored);
      this.#isUnsaved = true;
      // The next check tries again, and tells of a failure.
      if (!this.#isClosed) await this.save().catch(() => undefined);
    });
    this.#confirmation = Promise.all([this.#confirmation, saved]).then(() => undefined);
  }

  /** Adds what has arrived to what is due. */
  async #catchUp(): Promise<void> {
    const { list, closed } = this;
    const { since, priorityNow } = this.#parts;
    await this.#resume(closed);
    this.#routine.begin();
    if (await list.isUpToDate(list.reader('poll', closed, { priorityNow, routine: this.#routine }))) {
      this.#routine.end();
      return;
    }
    const reader = list.reader('bulk', closed, { priorityNow });
    const start =
      this.#skipsOld && !list.listing ? (this.#start ??= await readStart(reader, since)) : undefined;
    const { serialNumber } = list;
    const change = await list.update(reader);
    // A replacement relay has old records of its own, which must not be sent as new.
    const isAnother = since !== undefined && serialNumber !== 0 && serialNumber !== list.serialNumber;
    if (!isAnother) this.due.push(...(start ? await arrivedSince(start, change, reader) : change.arrivals));
    this.#loss ??= isAnother ? 'cleared' : change.loss;
    this.#isUnsaved = true;
  }

  async #resume(signal: AbortSignal): Promise<void> {
    const { list } = this;
    const positions = await (this.#stored ??= this.#load());
    const { priorityNow } = this.#parts;
    const serialNumber = this.#isResumed ? 0 : await list.reader('bulk', signal, { priorityNow }).identify();
    if (this.#isResumed) return;
    this.#isResumed = true;
    const place = placeOf(list);
    const stored = positionFor(place, serialNumber, positions);
    if (stored === 'unknown' && this.#skipsOld) return this.tellOfGap('storage');
    if (typeof stored !== 'object') return this.#parts.onFirstRun?.();
    list.resume(stored.serialNumber, stored.view, stored.counter ?? null);
    this.due.push(...stored.due);
    this.#loss = stored.loss;
    this.#isUnsaved = stored.line !== place.line;
  }

  async #load(): Promise<readonly Position[]> {
    const { data, problem, candidates = [] } = await this.#store.load();
    if (problem) {
      // This is not the very first run, and nobody knows what was delivered.
      this.#skipsOld = false;
      this.#tellOfStorage(problem);
    }
    return data ? [data] : candidates;
  }

  #tellOfStorage(problem: unknown): void {
    const error = asSubstationError(problem, 'STORAGE');
    const { language, errorLanguage } = this.list.device.bus.config;
    this.notices.notify({
      type: 'storage',
      label: error.brief[language],
      message: error.text[errorLanguage],
    });
    this.reports.notify({ error, wasAsked: false });
  }
}
