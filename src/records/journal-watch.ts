import type { Device } from '../device/device';
import type { JournalEvents, JournalLayout } from '../device/journal';
import type { Clock, Timer } from '../support/clock';
import { asSubstationError, type SubstationError } from '../support/errors';
import type { JournalMemory } from './feed-memory';
import type { JournalRecord } from './journal';
import { JournalEventMaker, type Poll, type SendEvent } from './journal-events';
import { JournalFollower } from './journal-follower';
import { journalViewOf, type JournalView } from './journal-views';
import { ListReader } from './list-reader';
import type { Position } from './position';
import type { TripIds } from './trip-ids';

/** Milliseconds for which a fault waits for its record: if looks find none, and if a look is still under way. */
const WAIT = { forWriting: 2000, forReading: 10_000 };
const LOOK_AGAIN = 500;
/** After each failure in a row. A device that leaves the function unanswered holds up the line at every try. */
const PAUSES = [2000, 8000, 30_000, 60_000];
const FAILURES_UNTIL_UNREADABLE = 3;
const MOST_STRETCH = 4;

/** Milliseconds between the first looks of a process. Thousands at once would hold up the polls. */
const START_SPACING = 20;
const STARTING = new WeakMap<Clock, Set<JournalWatch>>();

export interface WatchParts {
  readonly pollInterval: number;
  /** Positions from other lines, for a feed without one of its own. */
  readonly candidates: readonly Position[];
  readonly onFirstRun: () => void;
  readonly send: SendEvent;
  readonly tellOfGap: (reason: string, label: string) => void;
  readonly tellUnreadable: (error: SubstationError) => void;
  readonly saveSoon: () => void;
  readonly tellOfSettings: () => void;
}

/** Looks at one journal when the polls suggest it, and now and then besides. Each look follows a good poll. */
export class JournalWatch {
  readonly #device: Device;
  readonly #declared: JournalEvents;
  readonly #parts: WatchParts;
  readonly #maker: JournalEventMaker;
  readonly #follower: JournalFollower;
  readonly #memory: JournalMemory;
  readonly #view: JournalView;
  #failures = 0;
  #isAnswering = false;
  #isLooking = false;
  /** The next two are on the clock's `now`. */
  #dueAt = -Infinity;
  #awaitedSince = 0;
  #isPolled = false;
  #nextLook: Timer | undefined;
  #deadline: Timer | undefined;

  /** Make it at the first good poll: the records that stand then are old. */
  constructor(
    device: Device,
    journal: { name: string; layout: JournalLayout; events: JournalEvents },
    memory: JournalMemory,
    parts: WatchParts,
  ) {
    const { counter } = journal.layout;
    const clock = device.model.commands.clock?.shown;
    this.#device = device;
    this.#declared = journal.events;
    this.#parts = parts;
    this.#memory = memory;
    this.#view = journalViewOf(device, journal.name);
    this.#maker = new JournalEventMaker(device, journal.events, memory, parts.send);
    memory.start ??= {
      counter: counter ? device.lastRead(counter) : null,
      clock: clock ? device.lastRead(clock) : null,
    };
    // Only a counter makes it certain that a late first look tells new records from old ones.
    if (typeof memory.start.counter === 'number') this.#queueForFirstLook();
    const found: JournalRecord[] = [];
    const store = {
      load: () => Promise.resolve({ data: memory.position, candidates: parts.candidates }),
      // The events and the position change in one step, so that no save can hold one without the other.
      save: (position: Position) => {
        memory.position = position;
        if (found.some((record) => journal.events.changesSettings?.(record))) parts.tellOfSettings();
        this.#maker.takeRecords(found.splice(0));
        parts.saveSoon();
        return Promise.resolve();
      },
    };
    this.#follower = new JournalFollower(
      device,
      { journal: journal.name, interval: 0 },
      {
        store,
        since: memory.start,
        onFirstRun: parts.onFirstRun,
        // The first look reads the whole journal, which would hold the polls up for too long.
        isAwaited: () => this.#isAnswering && this.#maker.faults.awaitsRecords,
        period: () => parts.pollInterval && Math.max(parts.pollInterval, journal.events.lookEvery),
        deliver: (record) => void found.push(record),
      },
    );
    this.#follower.notices.listen((notice) => {
      if (notice.type !== 'gap') return;
      this.#view.gaps++;
      if (notice.reason === 'cleared') this.#maker.faults.dropAll();
      parts.tellOfGap(notice.reason, notice.label);
    });
  }

  get trips(): TripIds {
    return this.#maker.trips;
  }

  takePoll(poll: Poll): void {
    const isHinted = this.#maker.takePoll(poll);
    const { endsOutage } = poll;
    this.#isPolled = true;
    if (endsOutage) this.#failures = 0;
    const { clock } = this.#device.bus;
    if (this.#maker.faults.awaitsRecords && !this.#deadline) {
      this.#awaitedSince = clock.now();
      this.#deadline = clock.after(WAIT.forReading, () => this.#giveUp());
      this.#hurry();
    } else if (endsOutage || (isHinted && this.#failures < FAILURES_UNTIL_UNREADABLE)) {
      this.#hurry();
    }
    // The counter would have shown a record by now.
    if (this.#follower.journal.layout.counter && !this.#isLooking) this.#closeTripsAsOf(clock.now());
    this.#schedule();
  }

  close(): Promise<void> {
    STARTING.get(this.#device.bus.clock)?.delete(this);
    this.#nextLook?.cancel();
    this.#deadline?.cancel();
    return this.#follower.close();
  }

  get #hasReasonToLook(): boolean {
    return this.#isPolled || this.#maker.faults.awaitsRecords;
  }

  /** Where a counter shows the polls each record, routine looks slow down on an overloaded line as the polls do. */
  get #stretch(): number {
    if (!this.#follower.journal.layout.counter) return 1;
    return Math.min(Math.max(1, this.#device.bus.demand.total), MOST_STRETCH);
  }

  #queueForFirstLook(): void {
    const { clock } = this.#device.bus;
    const others = STARTING.get(clock) ?? new Set();
    this.#dueAt = clock.now() + START_SPACING * others.size;
    STARTING.set(clock, others.add(this));
  }

  #hurry(): void {
    this.#dueAt = -Infinity;
    this.#nextLook?.cancel();
    this.#nextLook = undefined;
  }

  #schedule(): void {
    if (this.#isLooking || this.#nextLook || this.#follower.closed.aborted) return;
    const { clock } = this.#device.bus;
    this.#nextLook = clock.after(Math.max(0, this.#dueAt - clock.now()), () => void this.#look());
  }

  async #look(): Promise<void> {
    const { clock } = this.#device.bus;
    const { faults } = this.#maker;
    const startedAt = clock.now();
    STARTING.get(clock)?.delete(this);
    [this.#nextLook, this.#isLooking, this.#isPolled, this.#dueAt] = [undefined, true, false, Infinity];
    const hasWaited = faults.awaitsRecords && clock.now() - this.#awaitedSince >= WAIT.forWriting;
    const endLook = this.#maker.beginLook();
    let pause: number;
    try {
      if (!this.#isAnswering) await this.#probe();
      await this.#follower.check();
      this.#isAnswering = true;
      endLook();
      this.#failures = 0;
      if (hasWaited) faults.dropUnknown();
      if (hasWaited || !faults.awaitsRecords) this.#giveUp();
      this.#closeTripsAsOf(startedAt);
      this.#view.position = this.#memory.position;
      this.#view.looked.notify();
      pause = faults.awaitsRecords ? LOOK_AGAIN : this.#declared.lookEvery * this.#stretch;
    } catch (error) {
      if (this.#follower.closed.aborted) return;
      this.#isAnswering = false;
      pause = PAUSES[Math.min(this.#failures, PAUSES.length - 1)] ?? 0;
      if (++this.#failures === FAILURES_UNTIL_UNREADABLE)
        this.#parts.tellUnreadable(asSubstationError(error, 'BAD_REPLY'));
      this.#giveUp();
      // Two failures with no good poll between them would put the unit offline.
      this.#isPolled = false;
    }
    this.#isLooking = false;
    this.#dueAt = Math.min(this.#dueAt, clock.now() + pause);
    if (this.#hasReasonToLook) this.#schedule();
  }

  /** One attempt that does not count against the unit, because a gateway may pass no such function at all. */
  async #probe(): Promise<void> {
    const options = { priority: 'bulk', isSurvey: true, signal: this.#follower.closed } as const;
    await new ListReader(this.#device, this.#follower.journal.layout, options).size();
  }

  #closeTripsAsOf(time: number): void {
    if (!this.#maker.faults.awaitsRecords) this.trips.closeBefore(time - WAIT.forWriting);
  }

  #giveUp(): void {
    this.#deadline?.cancel();
    this.#deadline = undefined;
    if (!this.#maker.faults.awaitsRecords) return;
    this.#maker.giveUp();
    this.#parts.saveSoon();
  }
}
