import type { Priority } from '../bus/job';
import type { Device } from '../devices/device';
import type { State } from '../devices/model';
import type { Severity, StateDescription } from '../devices/point';
import { asSubstationError, closedError, type SubstationError } from '../support/errors';
import { Mutex } from '../support/mutex';
import { Notifier } from '../support/notifier';
import { copyJson } from '../support/tree';
import { ChangeFilter } from './change-filter';
import { EventDetector, type DeviceEvent } from './event-detector';
import { valuesOf } from './points';
import { readPollSettings } from './poll-settings';
import { Schedule } from './schedule';

const FAILURES_UNTIL_OFFLINE = 2;
/** The quickest of a few polls is taken as their cost, so that one hiccup is no overload. */
const POLLS_TO_MEASURE = 3;

export interface PollConfig {
  /** Milliseconds between polls; 0 polls only on `read`. Default: 1000. */
  interval?: number | string;
  /** Default: always. */
  emit?: 'always' | 'change';
  /** With `change`: per cent of the value last sent. Default: 0. */
  deadband?: number | string;
}

/** How one poll went. The state is only lent: it may be the one that goes to `states` next. */
export type PollReport<D extends StateDescription> =
  | { readonly state: State<D>; readonly severity: Severity }
  | { readonly error: SubstationError; readonly wentOffline: boolean };

/** Polls one device, and makes states and events of what it finds. It stops when the device is closed. */
export class Poller<D extends StateDescription = StateDescription> {
  /** The states that nobody asked for with `read`. The poller keeps no hold on them. */
  readonly states = new Notifier<State<D>>();
  readonly events = new Notifier<DeviceEvent>();
  readonly reports = new Notifier<PollReport<D>>();
  readonly device: Device<D>;
  readonly #interval: number;
  readonly #detector: EventDetector;
  readonly #filter: ChangeFilter | undefined;
  readonly #turns = new Mutex();
  /** The poll that has been asked for and has not begun. All who ask meanwhile share it. */
  #askedFor: Promise<State<D>> | undefined;
  /** The same for `pollNow`, so that a flood of controls queues no flood of polls. */
  #extra: Promise<void> | undefined;
  #failuresInARow = 0;
  #severity: Severity = 'info';
  /** The line time of the last few polls. */
  readonly #costs: number[] = [];
  #polls = 0;

  constructor(device: Device<D>, config: PollConfig = {}) {
    const { interval, emit, deadband } = readPollSettings(config);
    this.device = device;
    this.#interval = interval;
    this.#detector = new EventDetector(device);
    this.#filter = emit === 'change' ? new ChangeFilter(device.model, deadband) : undefined;
    const schedule = new Schedule(device.bus.clock, interval, () => this.#pollOnSchedule());
    if (interval > 0) device.bus.demand.declare(this, undefined);
    device.closed.addEventListener('abort', () => {
      schedule.stop();
      device.bus.demand.withdraw(this);
    });
  }

  /** A state that is read after this call, whatever `emit` says. */
  read(): Promise<State<D>> {
    this.device.bus.hurry(this.device.unit);
    this.#askedFor ??= this.#turns.run(() => {
      this.#askedFor = undefined;
      return this.#poll('command', true);
    });
    return this.#askedFor.then(copyJson);
  }

  /** An extra poll, ahead of the others on the line, with the usual outputs. Never rejects. */
  pollNow(): Promise<void> {
    this.device.bus.hurry(this.device.unit);
    this.#extra ??= this.#turns.run(async () => {
      this.#extra = undefined;
      await this.#poll('command', false).catch(() => undefined);
    });
    return this.#extra;
  }

  async #pollOnSchedule(): Promise<void> {
    // A failure has been told through `reports`.
    await this.#turns.run(() => this.#poll('poll', false)).catch(() => undefined);
  }

  async #poll(priority: Priority, wasAskedFor: boolean): Promise<State<D>> {
    const turn = { lineTime: 0 };
    const state = await this.device.readState({ priority, turn }).catch((error: unknown) => {
      throw this.#fail(asSubstationError(error, 'BAD_REPLY'));
    });
    if (this.device.closed.aborted) throw closedError();
    this.#failuresInARow = 0;
    this.#declareCost(turn.lineTime);
    this.#publish(state, wasAskedFor);
    return state;
  }

  #fail(error: SubstationError): SubstationError {
    if (this.device.closed.aborted || error.code === 'CLOSED') return error;
    const wentOffline = ++this.#failuresInARow === FAILURES_UNTIL_OFFLINE;
    this.reports.notify({ error, wentOffline });
    if (!wentOffline) return error;
    if (this.#interval > 0) this.device.bus.demand.declare(this, 0);
    this.#publish(this.device.offlineState(), false);
    return error;
  }

  #publish(state: State<D>, wasAskedFor: boolean): void {
    const { timestamp, quality } = state;
    const values = valuesOf(state);
    const events = this.#detector.detect(timestamp, quality, values);
    if (events.length > 0) this.#severity = this.#detector.severity;
    if (quality === 'good') this.reports.notify({ state, severity: this.#severity });
    if (wasAskedFor || (this.#filter?.hasChanged(quality, values) ?? true)) {
      this.#filter?.markSent(quality, values);
      if (!wasAskedFor) this.states.notify(state);
    }
    for (const event of events) this.events.notify(event);
  }

  #declareCost(lineTime: number): void {
    if (this.#interval === 0) return;
    this.#costs[this.#polls++ % POLLS_TO_MEASURE] = lineTime;
    if (this.#costs.length === POLLS_TO_MEASURE) {
      this.device.bus.demand.declare(this, Math.min(...this.#costs) / this.#interval);
    }
  }
}
