import type { StateMessage } from '../live/message';
import { copyJson } from '../support/tree';
import type { AlarmList } from './alarm-list';
import { idOf, type Observation } from './observation';
import type { Rulebook } from './rulebook';
import type { Source } from './source';

type State = Record<string, unknown>;

/** Milliseconds. A sender that says nothing of its polls may be one that sends only changes. */
const UNKNOWN_SILENCE = 60_000;

/** Judges limits on every poll: on the states that come by wire, and on those that `emit: change` holds back. */
export class Limits {
  readonly #list: AlarmList;
  readonly #rulebook: Rulebook;
  /** The last poll of each device node that holds states back. */
  readonly #polls = new Map<string, State>();
  /** The ids of the limits whose value a flow changes on the way. Only wired states are used for those. */
  readonly #altered = new WeakMap<Source, Set<string>>();

  constructor(list: AlarmList, rulebook: Rulebook) {
    this.#list = list;
    this.#rulebook = rulebook;
  }

  /** Without a state, the node has stopped or sends every state. */
  notePoll(deviceNode: string, state: State | undefined): void {
    if (state && this.#rulebook.hasLimits) this.#polls.set(deviceNode, copyJson(state));
    else this.#polls.delete(deviceNode);
  }

  ofWired(source: Source, { state, pollInterval }: StateMessage, time: string): Observation[] {
    const silence = pollInterval === undefined ? UNKNOWN_SILENCE : 2 * pollInterval || null;
    const wired = this.#judge(source, state, time).map((limit) => ({ ...limit, silence }));
    const poll = this.#polls.get(source.origin.sender ?? '');
    if (!poll) return wired;
    const polled = new Map(this.#judge(source, poll, time).map((limit) => [idOf(limit), limit.value]));
    if (poll.timestamp === state.timestamp) {
      const altered = wired.filter((limit) => polled.get(idOf(limit)) !== limit.value);
      this.#altered.set(source, new Set(altered.map(idOf)));
      return wired.map((limit) => (this.#isAltered(limit) ? limit : { ...limit, silence: null }));
    }
    // A later poll has been judged already.
    return wired.filter((limit) => !polled.has(idOf(limit)) || this.#isAltered(limit));
  }

  /** If the state output is not wired, this raises nothing. It only lets a stored alarm clear. */
  ofPoll(source: Source, state: State, time: string): Observation[] {
    const isWired = source.sendsStates;
    if (isWired && source.isSettled && !this.#polls.has(source.origin.sender ?? '')) return [];
    const mayRaise = isWired && this.#polls.has(source.origin.sender ?? '');
    return this.#judge(source, state, time).filter(
      (limit) => !this.#isAltered(limit) && (mayRaise || this.#list.isActive(idOf(limit))),
    );
  }

  #isAltered(limit: Observation): boolean {
    return this.#altered.get(limit.source)?.has(idOf(limit)) ?? false;
  }

  #judge(source: Source, state: State, time: string): Observation[] {
    return this.#rulebook.judgeLimits(source, state, time, (id) => this.#list.isActive(id));
  }
}
