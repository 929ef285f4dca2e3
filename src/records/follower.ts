import { Schedule } from '../polling/schedule';
import { MemoryStore, type Store } from '../storage/store';
import { asSubstationError, closedError, type SubstationError } from '../support/errors';
import { Mutex } from '../support/mutex';
import { Notifier } from '../support/notifier';
import { Bookmark } from './bookmark';
import { gapNotice, type GapReason, type Notice } from './notices';
import type { Position } from './position';
import { readFollowSettings } from './settings';
import type { List, Tracker } from './tracker';
import type { Entry } from './view';

export interface FollowConfig {
  /** Milliseconds between checks; with 0, only `check` does it. Default: 5000. */
  interval?: number | string;
  /** What the very first run delivers. Default: all. */
  start?: 'all' | 'new';
}

/** The position moves past an item once this has returned. If it throws, the item is offered again. */
export type Deliver<T> = (item: T) => void | Promise<void>;

export interface FollowParts<T> {
  readonly deliver: Deliver<T>;
  /** Default: one in memory. */
  readonly store?: Store<Position>;
  /** Awaited before each item and each gap, for a receiver that is not always there. It must end on the signal. */
  readonly ready?: (closed: AbortSignal) => Promise<void>;
}

export interface Check<T> {
  readonly deliver: Deliver<T>;
  readonly wasAsked: boolean;
  /** From when the check was asked for, not from when its turn came. */
  readonly signal: AbortSignal;
}

/** The end of a check, and how many records the device then held. */
export type FollowReport = { count: number } | { error: SubstationError; wasAsked: boolean };

/** What arrives during a delivery is fetched at once, but a check must end some time. */
const MAX_PASSES = 3;

/** Delivers each record of a list once, oldest first. */
export abstract class Follower<T> {
  readonly notices = new Notifier<Notice>();
  readonly reports = new Notifier<FollowReport>();
  protected readonly list: List;
  protected readonly bookmark: Bookmark;
  readonly #parts: FollowParts<T>;
  readonly #closing = new AbortController();
  readonly #turns = new Mutex();
  readonly #schedule: Schedule;

  /** Throws BAD_CONFIG. */
  protected constructor(list: List, config: FollowConfig, parts: FollowParts<T>) {
    const { interval, start } = readFollowSettings(config);
    const { bus } = list.device;
    this.list = list;
    this.#parts = parts;
    this.bookmark = new Bookmark(list, parts.store ?? new MemoryStore(), start);
    this.bookmark.problems.listen((error) => {
      this.notices.notify({
        type: 'storage',
        label: error.brief[bus.settings.language],
        message: error.message,
      });
      this.reports.notify({ error, wasAsked: false });
    });
    this.#schedule = new Schedule(bus.clock, interval, () =>
      this.#check(parts.deliver, false).catch(() => undefined),
    );
  }

  /** Aborts when the follower is closed. */
  get closed(): AbortSignal {
    return this.#closing.signal;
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
  close(): Promise<void> {
    this.#schedule.stop();
    this.#closing.abort();
    return this.#turns.run(() => Promise.resolve());
  }

  /** Aborts when what has been asked for so far is no longer wanted. */
  protected get wanted(): AbortSignal {
    return this.closed;
  }

  /** Delivers what is due, and tells the bookmark of each. */
  protected abstract deliverDue(tracker: Tracker, check: Check<T>): Promise<void>;

  protected async tellOfGap(reason: GapReason, lost?: Entry): Promise<void> {
    await this.untilReady();
    const id = lost ? this.bookmark.tracker.idOf(lost) : null;
    this.notices.notify(gapNotice(reason, id, this.list.device.bus.settings.language));
  }

  #check(deliver: Deliver<T>, wasAsked: boolean): Promise<void> {
    const check = { deliver, wasAsked, signal: this.wanted };
    return this.#turns.run(async () => {
      try {
        if (this.closed.aborted) throw closedError();
        for (let pass = 1; (await this.#pass(check)) && pass < MAX_PASSES;) pass++;
        this.reports.notify({ count: this.bookmark.tracker.sighting?.view.entries.length ?? 0 });
      } catch (cause) {
        const error = asSubstationError(cause, 'BAD_REPLY');
        if (error.code !== 'CLOSED') this.reports.notify({ error, wasAsked });
        throw error;
      }
    });
  }

  /** Tells whether anything was delivered. */
  async #pass(check: Check<T>): Promise<boolean> {
    const { bookmark } = this;
    await bookmark.catchUp(this.closed);
    if (bookmark.loss) await this.tellOfGap(bookmark.loss);
    bookmark.loss = undefined;
    const dueBefore = bookmark.due.length;
    try {
      await this.deliverDue(bookmark.tracker, check);
    } catch (error) {
      await bookmark.save().catch((problem: unknown) => bookmark.tellOf(problem));
      throw error;
    }
    await bookmark.save();
    return bookmark.due.length < dueBefore;
  }
}
