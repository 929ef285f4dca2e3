import type { Clock, Timer } from '../support/clock';
import type { AlarmList } from './alarm-list';
import type { PointEvent } from './messages';
import { idOf, QUALITY, type Observation } from './observation';
import type { Rulebook } from './rulebook';
import type { AlarmSettings } from './settings';
import { completeEvent, isPulse, modelOf, signalsOf } from './signals';
import { covers, type Source } from './source';

/** A poll's events follow its state, and are better worded. So a state waits for them, in milliseconds. */
const WAIT_FOR_EVENTS = 50;

interface WaitingState {
  /** By point. */
  readonly observations: Map<string, Observation>;
  readonly timer: Timer;
}

/** Brings events and states to the list, each at its proper time. */
export class Intake {
  readonly #list: AlarmList;
  readonly #rulebook: Rulebook;
  readonly #settings: AlarmSettings;
  readonly #clock: Clock;
  readonly #waiting = new Map<Source, Set<WaitingState>>();
  /** The conditions that stand and have not yet outlasted their delay, by id. */
  readonly #delayed = new Map<string, Timer>();

  constructor(list: AlarmList, rulebook: Rulebook, settings: AlarmSettings, clock: Clock) {
    this.#list = list;
    this.#rulebook = rulebook;
    this.#settings = settings;
    this.#clock = clock;
  }

  takeEvent(source: Source, event: PointEvent, time: string): void {
    const signal = completeEvent(event, source.origin.model, this.#settings.language);
    // An audit event is no condition, and its time is not that of a poll.
    if (signal.point.startsWith('audit.')) return;
    source.lastEventAt = Date.parse(time);
    for (const { observations } of this.#waiting.get(source) ?? []) observations.delete(signal.point);
    this.#observe(
      this.#rulebook.judgeSignal(source, signal, time, isPulse(signal.point) ? 'pulse' : 'event'),
    );
  }

  takeState(source: Source, state: Record<string, unknown>, time: string): void {
    // A retained state can be older than an event that came before it.
    if (Date.parse(time) >= source.lastEventAt) this.#takeSignals(source, state, time);
    for (const limit of this.#limitsOf(source, state, time)) this.#observe(limit);
  }

  /** A state that came over no wire. It raises no limit alarm, as no further state may come to clear that. */
  overhear(source: Source, state: Record<string, unknown>, time: string): void {
    this.#takeSignals(source, state, time);
    for (const limit of this.#limitsOf(source, state, time)) {
      if (this.#list.isActive(idOf(limit))) this.#observe(limit);
    }
  }

  #limitsOf(source: Source, state: object, time: string): Observation[] {
    return this.#rulebook.judgeLimits(source, state, time, (id) => this.#list.isActive(id));
  }

  /** Makes good whatever events were missed. */
  #takeSignals(source: Source, state: Record<string, unknown>, time: string): void {
    const signals = signalsOf(state, source.origin.model ?? modelOf(state), this.#settings.language);
    const observations = new Map(
      signals.map((signal) => [signal.point, this.#rulebook.judgeSignal(source, signal, time, 'state')]),
    );
    source.isSettled ||= state.quality === 'good';
    const states = this.#waiting.get(source) ?? new Set();
    const waiting: WaitingState = {
      observations,
      timer: this.#clock.after(WAIT_FOR_EVENTS, () => {
        states.delete(waiting);
        if (states.size === 0) this.#waiting.delete(source);
        this.#observeNow(observations);
      }),
    };
    this.#waiting.set(source, states.add(waiting));
  }

  /** From now on, changes of this device or site may go untold. Its alarms are stale until they are confirmed. */
  doubt(source: Source): void {
    source.isSettled = false;
    for (const [other, states] of this.#waiting) {
      if (!covers(source, other)) continue;
      // What they raise is still true, but they must confirm nothing.
      for (const { observations } of states) this.#observeNow(observations);
    }
    for (const entry of this.#list.entries.values()) {
      if (covers(source, entry.source)) this.#list.confirm(entry, false);
    }
  }

  close(): void {
    for (const states of this.#waiting.values()) {
      for (const { timer, observations } of states) {
        timer.cancel();
        this.#observeNow(observations);
      }
    }
    for (const timer of this.#delayed.values()) timer.cancel();
  }

  #observeNow(observations: Map<string, Observation>): void {
    const all = [...observations.values()];
    observations.clear();
    for (const observation of all) this.#observe(observation);
  }

  #observe(observation: Observation): void {
    if (observation.point === QUALITY) this.#noteQuality(observation);
    const id = idOf(observation);
    if (!observation.active || observation.delay === 0 || this.#list.isActive(id)) {
      this.#delayed.get(id)?.cancel();
      this.#delayed.delete(id);
      this.#list.apply(observation);
    } else if (!this.#delayed.has(id)) {
      const raise = (): void => {
        this.#delayed.delete(id);
        this.#list.apply(observation);
      };
      this.#delayed.set(id, this.#clock.after(1000 * observation.delay, raise));
    }
  }

  #noteQuality({ source, value }: Observation): void {
    const isOffline = value === 'offline';
    if (isOffline === source.isOffline) return;
    source.isOffline = isOffline;
    // A device reports what changed during its outage. A site cannot: it may have been restarted.
    if (isOffline && source.origin.topic === '') this.doubt(source);
    this.#list.changed.notify();
  }
}
