import type { Clock, Timer } from '../support/clock';
import type { AlarmList } from './alarm-list';
import { isPulse } from './catalog';
import { Limits } from './limits';
import type { PointEvent } from './messages';
import { idOf, QUALITY, type Observation } from './observation';
import { QuietPoints } from './quiet-points';
import type { Rulebook } from './rulebook';
import type { CheckedAlarmConfig } from './config';
import { completeEvent, signalsOf, type Hearing } from './signals';
import { covers, type Source } from './source';
import type { Trips } from './trips';

/** Milliseconds for which a state waits for the events of the same poll, which have better labels. */
const WAIT_FOR_EVENTS = 50;

/** Milliseconds for which an older state may still be on its way after an event. */
const OVERTAKING = 5000;

/** The timestamps of a device's last event and of the last state that was older, and when the event came. */
interface Sequence {
  readonly event: number;
  readonly heardAt: number;
  olderState: number;
}

export interface IntakeParts {
  readonly list: AlarmList;
  readonly trips: Trips;
  readonly rulebook: Rulebook;
}

interface WaitingState {
  /** By point. */
  readonly observations: Map<string, Observation>;
  readonly timer: Timer;
}

/** Brings events and states to the list, each at its proper time. */
export class Intake {
  readonly limits: Limits;
  readonly quiet = new QuietPoints();
  readonly #list: AlarmList;
  readonly #trips: Trips;
  readonly #rulebook: Rulebook;
  readonly #config: CheckedAlarmConfig;
  readonly #clock: Clock;
  readonly #waiting = new Map<Source, Set<WaitingState>>();
  readonly #sequences = new WeakMap<Source, Sequence>();
  /** Active conditions that are still waiting for their rule's delay, by id. */
  readonly #delayed = new Map<string, Timer>();

  constructor({ list, trips, rulebook }: IntakeParts, config: CheckedAlarmConfig, clock: Clock) {
    this.limits = new Limits(list, rulebook);
    this.#trips = trips;
    this.#list = list;
    this.#rulebook = rulebook;
    this.#config = config;
    this.#clock = clock;
  }

  takeEvent(source: Source, event: PointEvent, time: string): void {
    this.quiet.forget(source);
    const signal = completeEvent(event, this.#hearing(source));
    // An audit event is no condition, and its time is not that of a poll.
    if (signal.point.startsWith('audit.')) return;
    this.#sequences.set(source, {
      event: Date.parse(time),
      heardAt: this.#clock.now(),
      olderState: Infinity,
    });
    for (const { observations } of this.#waiting.get(source) ?? []) observations.delete(signal.point);
    this.#observe(
      this.#rulebook.judgeSignal(source, signal, time, isPulse(signal.point) ? 'pulse' : 'event'),
    );
  }

  takeState(source: Source, state: Record<string, unknown>, time: string): void {
    source.sendsStates = true;
    if (!this.#isOutdated(source, Date.parse(time))) this.#takeSignals(source, state, time);
    for (const limit of this.limits.ofWired(source, state, time)) this.#observe(limit);
  }

  /**
   * A state taken directly from a device node. Events report only changes, so the first state shows what is
   * active.
   */
  overhear(source: Source, state: Record<string, unknown>, time: string): void {
    const limits = this.limits.ofOverheard(source, state, time);
    if (!source.isSettled) this.#takeSignals(source, state, time);
    for (const limit of limits) this.#observe(limit);
  }

  /**
   * A retained state can be older than the last event, and is then ignored. But if such states keep coming,
   * the sender's clock was set back.
   */
  #isOutdated(source: Source, time: number): boolean {
    const sequence = this.#sequences.get(source);
    if (!sequence || time >= sequence.event) return false;
    const goesOn = time > sequence.olderState;
    sequence.olderState = time;
    return !goesOn || this.#clock.now() - sequence.heardAt < OVERTAKING;
  }

  #hearing(source: Source): Hearing {
    return { source, now: this.#clock.now(), language: this.#config.language };
  }

  /** Catches up on any events that were missed. */
  #takeSignals(source: Source, state: Record<string, unknown>, time: string): void {
    const observations = new Map<string, Observation>();
    for (const signal of signalsOf(state, this.quiet.othersIn(source, state), this.#hearing(source))) {
      const observation = this.#rulebook.judgeSignal(source, signal, time, 'state');
      observations.set(signal.point, observation);
      // An active status that is not an alarm yet can become one if it lasts.
      const canRipen = signal.active && typeof signal.value !== 'boolean';
      if (!observation.active && !canRipen) this.quiet.note(source, signal.point, signal.value);
    }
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

  /**
   * From now on, changes of this device or site may be missed. Its alarms are stale until they are confirmed.
   */
  doubt(source: Source): void {
    source.isSettled = false;
    this.quiet.forget(source);
    for (const [other, states] of this.#waiting) {
      if (!covers(source, other)) continue;
      // States that were waiting may still raise alarms, but must not confirm any.
      for (const { observations } of states) this.#observeNow(observations);
    }
    for (const entry of this.#list.entries.values()) {
      if (!covers(source, entry.source)) continue;
      this.#list.confirm(entry, false);
      this.quiet.forget(entry.source);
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
    this.#trips.close();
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
      this.#trips.observe(observation);
    } else if (!this.#delayed.has(id)) {
      const raise = (): void => {
        this.#delayed.delete(id);
        this.#trips.observe(observation);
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
