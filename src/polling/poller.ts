import { Routine } from '../bus/routine';
import type { Device } from '../device/device';
import type { State } from '../device/model';
import type { Severity, StateDescription } from '../device/point';
import type { UnitAccess } from '../device/unit-access';
import { asSubstationError, closedError, type SubstationError } from '../support/errors';
import { Mutex } from '../support/mutex';
import { Notifier } from '../support/notifier';
import { copyJson } from '../support/tree';
import { ChangeFilter } from './change-filter';
import { EventDetector, type DeviceEvent } from './event-detector';
import { lineEvent, type LineReport } from './line-report';
import { valuesOf } from './points';
import { readPollConfig, type PollConfig } from './config';
import { Schedule } from './schedule';
import { Watch, type Watched } from './watch';

const FAILURES_UNTIL_OFFLINE = 2;
/** The quickest of a few polls is taken as their cost, so that one hiccup is no overload. */
const POLLS_TO_MEASURE = 3;
/** Milliseconds that other requests may take between those of one poll. */
const WAIT_MARGIN = 300;
/** Its multiples spread any run of units evenly over an interval. */
const GOLDEN_SECTION = 0.618034;

/**
 * The outcome of one poll, with the state's values in the order of `pointsOf`. Do not keep or change the
 * state: the same object may go to `states` next.
 */
export type PollReport<D extends StateDescription> =
  | {
      readonly state: State<D>;
      readonly values: readonly unknown[];
      /** The same as in the last report if nothing but analog values and the clock has changed. */
      readonly revision: number;
      readonly severity: Severity;
    }
  | { readonly error: SubstationError; readonly wentOffline: boolean };

/** Polls one device, and makes states and events of what it finds. It stops when the device is closed. */
export class Poller<D extends StateDescription = StateDescription> {
  /** The states that nobody asked for with `read`. The poller keeps no hold on them. */
  readonly states = new Notifier<State<D>>();
  readonly events = new Notifier<DeviceEvent>();
  readonly reports = new Notifier<PollReport<D>>();
  readonly device: Device<D>;
  /** Set by `watchLine`, while the device is offline. */
  line: LineReport | undefined;
  readonly interval: number;
  /** Milliseconds for which the first good poll surely waited for its turn. 0 if it came after an outage. */
  firstWait = 0;
  /** On the clock's `now`, until the first good poll or an outage. */
  #startedAt: number | undefined;
  readonly #routine = new Routine(() => this.interval);
  readonly #detector: EventDetector;
  readonly #filter: ChangeFilter | undefined;
  readonly #watch: Watch | undefined;
  readonly #schedule: Schedule;
  readonly #turns = new Mutex();
  /** The poll that has been asked for and has not begun. All who ask meanwhile share it. */
  #askedFor: Promise<State<D>> | undefined;
  /** The same for `pollNow`, so that a flood of controls queues no flood of polls. */
  #extra: Promise<void> | undefined;
  #failuresInARow = 0;
  #severity: Severity = 'info';
  readonly #turn = { lineTime: 0, isHurried: false };
  readonly #accesses: { poll?: UnitAccess; command?: UnitAccess } = {};
  /** The least line time of the polls since the cost was last declared. */
  #cost = Infinity;
  #polls = 0;

  constructor(device: Device<D>, config: PollConfig = {}) {
    const { interval, watchInterval, emit, deadband } = readPollConfig(config);
    this.device = device;
    this.interval = interval;
    this.#detector = new EventDetector(device);
    this.#filter = emit === 'change' ? new ChangeFilter(device, deadband) : undefined;
    const looks = watchInterval > 0 && device.model.watched ? new Routine(() => watchInterval) : undefined;
    const watch = (this.#watch =
      device.model.watched && (looks || interval > 0) ? this.#newWatch() : undefined);
    const { clock, routines, alarmScan } = device.bus;
    if (watch) alarmScan.relays.add(watch);
    if (interval > 0) this.#startedAt = clock.now();
    const own = looks ? [this.#routine, looks] : [this.#routine];
    for (const routine of own) routines.add(routine);
    // Spread the units' polls over the interval. All in a row, they would block the watches for that time.
    const lead = looks ? (device.unit * GOLDEN_SECTION) % 1 : 0;
    this.#schedule = new Schedule(clock, interval, () => this.#pollOnSchedule(), lead);
    const watching = watch && looks && new Schedule(clock, watchInterval, () => watch.look(looks));
    if (interval > 0) device.bus.demand.declare(this, undefined);
    const stopListening = interval > 0 && device.bus.listens ? this.#pollOnRedial() : undefined;
    device.closed.addEventListener('abort', () => {
      stopListening?.();
      this.#schedule.stop();
      watching?.stop();
      if (watch) alarmScan.relays.delete(watch);
      device.bus.demand.withdraw(this);
      for (const routine of own) routines.delete(routine);
    });
  }

  get isOffline(): boolean {
    return this.#failuresInARow >= FAILURES_UNTIL_OFFLINE;
  }

  /** A state that is read after this call, whatever `emit` says. */
  read(): Promise<State<D>> {
    this.device.bus.hurry(this.device.unit);
    if (this.#askedFor) return this.#askedFor.then(copyJson);
    this.#askedFor = this.#turns.run(() => {
      this.#askedFor = undefined;
      return this.#poll('command', (state) => {
        this.#publish(state, true);
        return state;
      });
    });
    // Resolve one step later, so that the other callers get their copies before the first can change the
    // state.
    return this.#askedFor.then((state) => state);
  }

  /** An extra poll, ahead of the others on the line, with the usual outputs. Never rejects. */
  pollNow(): Promise<void> {
    this.device.bus.hurry(this.device.unit);
    this.#extra ??= this.#turns.run(async () => {
      this.#extra = undefined;
      await this.#pollUnasked('command');
    });
    return this.#extra;
  }

  /** No further poll begins until this has resolved. */
  holdUntil(ready: Promise<void>): void {
    void this.#turns.run(() => ready);
  }

  /** The cause of an outage has become known, or has changed. Both outputs say so, as a receiver may have only one. */
  tellOfLine(line: LineReport, timestamp?: string): void {
    const state = this.device.offlineState();
    const event = lineEvent(
      line,
      (state.timestamp = timestamp ?? state.timestamp),
      this.device.bus.config.language,
    );
    this.line = line;
    this.states.notify(state);
    this.events.notify(event);
  }

  /** The relay may have tripped while its modem was away, and intervals are long where bytes are paid for. */
  #pollOnRedial(): () => void {
    const { bus } = this.device;
    // The first poll is already waiting for the first call.
    let isFirstCall = bus.link.state === 'connecting';
    let isWaiting = false;
    return bus.linkChanged.listen(({ state }) => {
      const isRedial = state === 'up' && !isFirstCall;
      isFirstCall = false;
      if (!isRedial || isWaiting) return;
      isWaiting = true;
      void this.#turns.run(() => {
        isWaiting = false;
        return this.#pollUnasked('poll');
      });
    });
  }

  #newWatch(): Watch {
    const watched: Watched = {
      isPolling: () => this.#turns.isHeld || this.#schedule.awaitsFirstRun,
      isOffline: () => this.isOffline,
      untilPolled: () => this.#turns.run(() => Promise.resolve()),
      pollNext: () => this.pollNow(),
      pollInTurn: () => this.#pollOnSchedule(),
    };
    return new Watch(this.device, watched);
  }

  #pollOnSchedule(): Promise<void> {
    return this.#turns.run(() => this.#pollUnasked('poll'));
  }

  /** Never rejects. A failure is told through `reports`. */
  #pollUnasked(priority: 'poll' | 'command'): Promise<void> {
    return this.#poll(priority, (state) => this.#publish(state, false)).catch(() => undefined);
  }

  #poll<T>(priority: 'poll' | 'command', take: (state: State<D>) => T): Promise<T> {
    const turn = this.#turn;
    const routine = priority === 'poll' ? this.#routine : undefined;
    const access = (this.#accesses[priority] ??= this.device.access({ priority, turn, routine }));
    turn.lineTime = 0;
    turn.isHurried = this.#askedFor !== undefined || this.#extra !== undefined;
    routine?.begin();
    let isRead = false;
    const succeed = (state: State<D>): T => {
      isRead = true;
      this.#watch?.notePoll(true);
      if (this.device.isClosed) throw closedError();
      this.#failuresInARow = 0;
      routine?.end();
      if (this.#startedAt !== undefined) this.#noteFirstWait(this.#startedAt);
      this.#declareCost(turn.lineTime);
      return take(state);
    };
    return this.device.poll(access, succeed).catch((error: unknown) => {
      if (isRead) throw error;
      this.#watch?.notePoll(false);
      throw this.#fail(asSubstationError(error, 'BAD_REPLY'));
    });
  }

  #fail(error: SubstationError): SubstationError {
    if (this.device.isClosed || error.code === 'CLOSED') return error;
    const wentOffline = ++this.#failuresInARow === FAILURES_UNTIL_OFFLINE;
    this.reports.notify({ error, wentOffline });
    if (!wentOffline) return error;
    this.#startedAt = undefined;
    if (this.interval > 0) this.device.bus.demand.declare(this, 0);
    this.#publish(this.device.offlineState(), false);
    return error;
  }

  #publish(state: State<D>, wasAskedFor: boolean): void {
    const { timestamp, quality } = state;
    const values = valuesOf(this.device.model, state);
    const events = this.#detector.detect(timestamp, quality, values);
    if (events.length > 0) this.#severity = this.#detector.severity;
    const { revision } = this.#detector;
    if (quality === 'good') this.reports.notify({ state, values, revision, severity: this.#severity });
    if (wasAskedFor || events.length > 0 || (this.#filter?.hasChanged(quality, values) ?? true)) {
      this.#filter?.markSent(quality, values);
      if (!wasAskedFor) this.states.notify(state);
    }
    for (const event of events) this.events.notify(this.line ? { ...event, line: this.line } : event);
  }

  #noteFirstWait(startedAt: number): void {
    const wait = this.device.bus.clock.now() - startedAt - this.#turn.lineTime;
    this.firstWait = Math.max(0, wait - WAIT_MARGIN);
    this.#startedAt = undefined;
  }

  #declareCost(lineTime: number): void {
    if (this.interval === 0) return;
    this.#cost = Math.min(this.#cost, lineTime);
    if (++this.#polls % POLLS_TO_MEASURE > 0) return;
    this.device.bus.demand.declare(this, this.#cost / this.interval);
    this.#cost = Infinity;
  }
}
