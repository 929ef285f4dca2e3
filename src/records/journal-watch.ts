import type { Priority } from '../bus/job';
import type { Device } from '../device/device';
import { FAULT, type JournalEvents, type JournalLayout } from '../device/journal';
import type { Timer } from '../support/clock';
import { asSubstationError, hasCode, type SubstationError } from '../support/errors';
import type { JournalMemory } from './feed-memory';
import type { JournalRecord } from './journal';
import { JournalEventMaker, type Poll, type SendEvent } from './journal-events';
import { JournalFollower } from './journal-follower';
import { journalViewOf, type JournalView } from './journal-views';
import { ListReader } from './list-reader';
import type { Position } from './position';
import { RecordTurn } from './record-turn';
import { earlier } from './start';
import type { TripIds } from './trip-ids';

/**
 * Milliseconds from its turn for which a fault waits for its record: if looks find none, if the link is lost, if a
 * look is still under way, with perhaps half of the line's time, and if that look has to read the whole journal.
 */
const WAIT = { forWriting: 2000, forLink: 2000, forReading: 20_000, forFirstReading: 60_000 };
const LOOK_AGAIN = 500;
/** After each failure in a row. A device that leaves the function unanswered holds up the line at every try. */
const PAUSES = [2000, 8000, 30_000, 60_000];
const FAILURES_UNTIL_UNREADABLE = 3;
const MOST_STRETCH = 4;

export interface WatchParts {
  readonly pollInterval: number;
  /** Positions from other lines, for a feed without one of its own. */
  readonly candidates: readonly Position[];
  /** After the very first look, unless that has found a trip. */
  readonly onFirstRun: () => void;
  /** Milliseconds before the very first poll from which records are new. On a long line, that poll comes late. */
  readonly newSince: number;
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
  readonly #turn: RecordTurn;
  /** Its first look has not ended, and nothing suggests a new record. */
  #isInBackground: boolean;
  #isFirstRun = false;
  #failures = 0;
  #isAnswering = false;
  #isLooking = false;
  /** The next two are on the clock's `now`. */
  #dueAt = -Infinity;
  #awaitedSince = -Infinity;
  #isPolled = false;
  #nextLook: Timer | undefined;
  #deadline: Timer | undefined;

  /** Make it at the first good poll: the records that stand then are old, but for `newSince`. */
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
      clock: earlier(clock ? device.lastRead(clock) : null, counter ? parts.newSince : 0),
    };
    // Only a counter makes it certain that a late first look tells new records from old ones.
    const count = counter && device.lastRead(counter);
    const known = memory.position ? [memory.position] : parts.candidates;
    this.#isInBackground = typeof count === 'number' && known.every((position) => position.counter === count);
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
        onFirstRun: () => (this.#isFirstRun = true),
        priorityNow: this.#priorityNow,
        isOnePass: counter !== undefined,
        period: () => parts.pollInterval && Math.max(parts.pollInterval, journal.events.lookEvery),
        deliver: async (record) => {
          found.push(record);
          if (this.#follower.dueCount === 1) await this.#letAlarmsGoFirst(found);
        },
      },
    );
    this.#turn = new RecordTurn(device, this.#follower.closed);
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
    const { faults } = this.#maker;
    this.#turn.count(faults.awaited.length);
    if (faults.awaitsRecords && !this.#deadline && !this.#turn.isWaiting) {
      this.#hurry();
      const wasLatched = faults.awaited.some(({ latch }) => latch && poll.before[latch] === true);
      this.#turn.ask(() => this.#beginTurn(), wasLatched);
    } else if (endsOutage || (isHinted && this.#failures < FAILURES_UNTIL_UNREADABLE)) {
      this.#hurry();
    }
    // The counter would have shown a record by now.
    if (this.#follower.journal.layout.counter && !this.#isLooking) this.#closeTripsAsOf(clock.now());
    this.#schedule();
  }

  close(): Promise<void> {
    this.#nextLook?.cancel();
    this.#deadline?.cancel();
    this.#turn.end();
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

  readonly #priorityNow = (): Priority | undefined => {
    if (this.#deadline) return 'record';
    return this.#isInBackground ? 'background' : undefined;
  };

  #beginTurn(): void {
    // A look that was under way may have brought the records.
    if (this.#maker.faults.awaitsRecords) {
      this.#awaitedSince = this.#device.bus.clock.now();
      this.#setDeadline();
      this.#hurry();
    } else {
      this.#turn.end();
    }
    this.#schedule();
  }

  #setDeadline(): void {
    const wait = this.#memory.position || this.#failures > 0 ? WAIT.forReading : WAIT.forFirstReading;
    this.#deadline = this.#device.bus.clock.after(wait, () => this.#giveUp());
  }

  async #letAlarmsGoFirst(records: readonly JournalRecord[]): Promise<void> {
    const faults = records
      .flatMap((one) => this.#declared.meaningsOf(one))
      .filter(({ point }) => point === FAULT);
    if (!faults.some(({ severity }) => severity === 'alarm')) return;
    this.#isFirstRun = false;
    // The records have been read, so it is too late to give up on them.
    this.#deadline?.cancel();
    await this.#turn.beforeSending(faults.length);
    this.#deadline?.cancel();
    if (this.#deadline && !this.#follower.closed.aborted) this.#setDeadline();
  }

  #hurry(): void {
    this.#isInBackground = false;
    this.#device.bus.reorder(this.#device.unit);
    this.#dueAt = -Infinity;
    this.#nextLook?.cancel();
    this.#nextLook = undefined;
  }

  #schedule(): void {
    if (this.#isLooking || this.#nextLook || this.#turn.isWaiting || this.#follower.closed.aborted) return;
    const { clock } = this.#device.bus;
    this.#nextLook = clock.after(Math.max(0, this.#dueAt - clock.now()), () => void this.#look());
  }

  async #look(): Promise<void> {
    const { clock } = this.#device.bus;
    const { faults } = this.#maker;
    const startedAt = clock.now();
    [this.#nextLook, this.#isLooking, this.#isPolled, this.#dueAt] = [undefined, true, false, Infinity];
    const hasWaited = this.#deadline !== undefined && clock.now() - this.#awaitedSince >= WAIT.forWriting;
    const endLook = this.#maker.beginLook();
    let pause: number;
    try {
      if (!this.#isAnswering) await this.#probe();
      await this.#follower.check();
      [this.#isAnswering, this.#isInBackground] = [true, false];
      endLook();
      if (this.#isFirstRun) this.#parts.onFirstRun();
      this.#isFirstRun = false;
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
      // A link is often lost only for a moment. A fault that still waits for its turn gets a look of its own then.
      if (hasCode(error, 'LINK_DOWN') && startedAt - this.#awaitedSince < WAIT.forLink) pause = WAIT.forLink;
      else if (!this.#turn.isWaiting) this.#giveUp();
      // Two failures with no good poll between them would put the unit offline.
      this.#isPolled = false;
    }
    this.#isLooking = false;
    this.#turn.count(faults.awaited.length);
    this.#turn.end();
    this.#dueAt = Math.min(this.#dueAt, clock.now() + pause);
    if (this.#hasReasonToLook) this.#schedule();
  }

  /** One attempt that does not count against the unit, because a gateway may pass no such function at all. */
  async #probe(): Promise<void> {
    const { closed: signal, journal } = this.#follower;
    const options = { priority: 'bulk', priorityNow: this.#priorityNow, isSurvey: true, signal } as const;
    await new ListReader(this.#device, journal.layout, options).size();
  }

  #closeTripsAsOf(time: number): void {
    if (!this.#maker.faults.awaitsRecords) this.trips.closeBefore(time - WAIT.forWriting);
  }

  #giveUp(): void {
    this.#deadline?.cancel();
    this.#deadline = undefined;
    this.#turn.end();
    if (!this.#maker.faults.awaitsRecords) return;
    this.#maker.giveUp();
    this.#parts.saveSoon();
  }
}
