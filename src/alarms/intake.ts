import { QUALITY, type EventMessage, type StateMessage } from '../live/message';
import { LINE } from '../polling/line-report';
import type { Clock, Timer } from '../support/clock';
import type { Language } from '../support/label';
import { valueAt } from '../support/tree';
import { readText } from '../support/typed-values';
import type { AlarmList } from './alarm-list';
import { isPulse, latchOf } from './catalog';
import { Delays } from './delays';
import { Limits } from './limits';
import type { LostLines } from './lost-lines';
import { idOf, type Observation } from './observation';
import type { Rulebook } from './rulebook';
import { completeEvent, signalsOf, signalsOfStation, type Signal } from './signals';
import type { Source } from './source';
import type { Trips } from './trips';

/** Milliseconds for which a state waits for the events of the same poll, which have better labels. */
const WAIT_FOR_EVENTS = 50;

/** What an event about the cause of an outage comes to. */
const STILL_OFFLINE = { point: QUALITY, value: 'offline', label: null, severity: undefined, active: true };

export interface IntakeParts {
  readonly list: AlarmList;
  readonly trips: Trips;
  readonly lines: LostLines;
  readonly rulebook: Rulebook;
}

type Shown = Pick<StateMessage, 'state' | 'tripIds' | 'line'>;

interface WaitingState {
  /** By point. */
  readonly observations: Map<string, Observation>;
  readonly timer: Timer;
}

/** Brings events and states to the list, each at its proper time. */
export class Intake {
  readonly limits: Limits;
  readonly #list: AlarmList;
  readonly #trips: Trips;
  readonly #lines: LostLines;
  readonly #rulebook: Rulebook;
  readonly #language: Language;
  readonly #clock: Clock;
  readonly #waiting = new Map<Source, Set<WaitingState>>();
  readonly #delays: Delays;

  constructor({ list, trips, lines, rulebook }: IntakeParts, language: Language, clock: Clock) {
    this.limits = new Limits(list, rulebook);
    this.#trips = trips;
    this.#lines = lines;
    this.#delays = new Delays(clock, (observation) => this.#pass(observation));
    this.#list = list;
    this.#rulebook = rulebook;
    this.#language = language;
    this.#clock = clock;
  }

  takeEvent(source: Source, given: EventMessage, time: string): void {
    const event = given.point === LINE && given.line ? { ...given, ...STILL_OFFLINE } : given;
    if (event.point === QUALITY && event.value !== 'good') source.line = event.line;
    source.quiet.clear();
    const signal = completeEvent(source, event, this.#clock.now(), this.#language);
    for (const { observations } of this.#waiting.get(source) ?? []) observations.delete(signal.point);
    const kind = isPulse(signal.point) ? 'pulse' : 'event';
    this.#observe({ ...this.#rulebook.judgeSignal(source, signal, time, kind), tripId: event.tripId });
  }

  /** Repeats a row of another list. */
  takeTransition(source: Source, event: EventMessage, time: string): void {
    const { transition, id } = event.payload;
    const signal = completeEvent(source, event, this.#clock.now(), this.#language);
    const limit = /\/((?:above|below)\/[^/]+)$/.exec(String(id))?.[1] ?? null;
    const observation = { ...this.#rulebook.judgeSignal(source, signal, time, 'event'), limit };
    if (transition === 'raised' && observation.active) this.#list.raise(observation);
    else this.#list.apply({ ...observation, active: observation.active && transition !== 'removed' });
  }

  takeState(source: Source, message: StateMessage, time: string, isOutdated: boolean): void {
    const signals = isOutdated ? new Map<string, Observation>() : this.#judgeSignals(source, message, time);
    const limits = this.limits.ofWired(source, message, time);
    if (!message.isStale) {
      if (!isOutdated) this.#awaitEvents(source, signals);
      for (const limit of limits) this.#observe(limit);
      return;
    }
    // It may show an alarm that nothing else will, but it clears none and confirms none.
    for (const observation of [...signals.values(), ...limits])
      if (observation.active) this.#observe(observation);
    this.doubt(new Set([source]));
  }

  /** Events report only changes, so the first poll shows what is active. */
  takePoll(source: Source, poll: Shown, time: string): void {
    const limits = this.limits.ofPoll(source, poll.state, time);
    // A device whose wires were removed must not keep its line's row active, which would hide the next loss.
    if (!source.isSettled || source.judgedBy !== source.model || source.lostWith)
      this.#awaitEvents(source, this.#judgeSignals(source, poll, time));
    for (const limit of limits) this.#observe(limit);
  }

  /** From now on, changes of these devices may be missed. Their alarms are stale until they are confirmed. */
  doubt(sources: ReadonlySet<Source>): void {
    for (const source of sources) {
      // States that were waiting may still raise alarms, but must not confirm any.
      for (const { observations } of this.#waiting.get(source) ?? []) this.#observeNow(observations);
      source.isSettled = false;
      source.quiet.clear();
    }
    this.#delays.cancelLimitsOf(sources);
    this.#lines.doubt(sources);
    for (const entry of this.#list.entries.values())
      if (sources.has(entry.source)) this.#list.confirm(entry, false);
  }

  close(): void {
    for (const states of this.#waiting.values()) {
      for (const { timer, observations } of states) {
        timer.cancel();
        this.#observeNow(observations);
      }
    }
    this.#delays.close();
    this.#trips.close();
  }

  /** Catches up on any events that were missed. */
  #judgeSignals(source: Source, { state, tripIds, line }: Shown, time: string): Map<string, Observation> {
    if (state.quality !== 'good') source.line = line;
    const observations = new Map<string, Observation>();
    const listed = (): Signal[] =>
      [...this.#list.entries.values()].flatMap((entry) => {
        const { point, value, label, severity, active, limit } = entry.facts;
        return entry.source === source && limit === null ? { point, value, label, severity, active } : [];
      });
    const signals =
      signalsOfStation(state, listed) ?? signalsOf(source, state, this.#clock.now(), this.#language);
    for (const signal of signals) {
      const observation = this.#rulebook.judgeSignal(source, signal, time, 'state');
      const tripId = readText(valueAt(tripIds, [latchOf(source.model, signal.point) ?? '']));
      observations.set(signal.point, { ...observation, tripId });
      // An active status that is not an alarm yet can become one if it lasts.
      const mayEscalate = signal.active && typeof signal.value !== 'boolean';
      if (!observation.active && !mayEscalate) source.quiet.set(signal.point, signal.value);
    }
    source.isSettled ||= state.quality === 'good';
    return observations;
  }

  #awaitEvents(source: Source, observations: Map<string, Observation>): void {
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

  #observeNow(observations: Map<string, Observation>): void {
    const all = [...observations.values()];
    observations.clear();
    for (const observation of all) this.#observe(observation);
  }

  #observe(observation: Observation): void {
    const id = idOf(observation);
    if (observation.active && observation.delay > 0 && !this.#list.isActive(id)) {
      this.#delays.hold(observation);
      return;
    }
    this.#delays.cancel(id);
    this.#pass(observation);
  }

  #pass(observation: Observation): void {
    if (observation.point !== QUALITY || this.#lines.observe(observation)) this.#trips.observe(observation);
  }
}
