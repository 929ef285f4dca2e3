import type { AlarmSeverity, AlarmState, AlarmValue, TransitionType } from './alarm';
import { idOf, type Observation } from './observation';
import type { AlarmSettings } from './settings';
import type { Source } from './source';

/** What is kept of an alarm across a restart. */
export interface Facts {
  point: string;
  limit: string | null;
  label: string;
  severity: AlarmSeverity;
  value: AlarmValue;
  time: string;
  clearedAt: string | null;
  count: number;
  active: boolean;
  acknowledged: boolean;
  silenced: boolean;
  firstOut: boolean;
  /** Milliseconds since 1970. */
  shelvedUntil: number | null;
  chattering: boolean;
}

export type ChatterSettings = Pick<AlarmSettings, 'chatterCount' | 'chatterWindow'>;

/** One alarm, and the steps between its states. A step returns its transition, if that is to be told. */
export class Entry {
  readonly id: string;
  readonly source: Source;
  readonly facts: Facts;
  /** False while it is not known whether `active` still holds. */
  isConfirmed = false;
  /** When it came lately, on the steady clock. */
  #comings: number[] = [];

  constructor(source: Source, facts: Facts) {
    this.id = idOf({ source, ...facts });
    this.source = source;
    this.facts = facts;
  }

  /** In the normal state, ready to be raised. */
  static of({ source, point, limit, label, severity, value, time }: Observation): Entry {
    const normal = { clearedAt: null, count: 0, active: false, acknowledged: true, shelvedUntil: null };
    const marks = { silenced: false, firstOut: false, chattering: false };
    return new Entry(source, { point, limit, label, severity, value, time, ...normal, ...marks });
  }

  get state(): AlarmState {
    const { active, acknowledged, shelvedUntil } = this.facts;
    if (shelvedUntil !== null) return 'shelved';
    if (active) return acknowledged ? 'acknowledged' : 'unacknowledged';
    return acknowledged ? 'normal' : 'cleared';
  }

  get isListed(): boolean {
    return this.state !== 'normal' || this.facts.chattering;
  }

  /** It has a step to take when time has passed. An entry that has none and is not listed can go. */
  get awaitsTime(): boolean {
    return this.#comings.length > 0 || this.facts.chattering || this.facts.shelvedUntil !== null;
  }

  get #isSuppressed(): boolean {
    return this.facts.chattering || this.facts.shelvedUntil !== null;
  }

  raise(observation: Observation, now: number, chatter: ChatterSettings): TransitionType | undefined {
    const { label, severity, value, time } = observation;
    const { facts } = this;
    const isGraver = severity === 'alarm' && facts.severity === 'warning';
    Object.assign(facts, {
      label,
      severity,
      value,
      time,
      active: true,
      clearedAt: null,
      count: facts.count + 1,
    });
    if (chatter.chatterCount > 0)
      this.#comings = [...this.#recent(now, chatter), now].slice(-chatter.chatterCount);
    if (facts.shelvedUntil !== null || (facts.chattering && !isGraver)) return undefined;
    this.#annunciate();
    if (facts.chattering || this.#comings.length < Math.max(2, chatter.chatterCount)) return 'raised';
    facts.chattering = true;
    return 'chattering';
  }

  clear(time: string): TransitionType | undefined {
    Object.assign(this.facts, { active: false, clearedAt: time });
    return this.#isSuppressed ? undefined : 'cleared';
  }

  acknowledge(): TransitionType | undefined {
    if (this.facts.acknowledged) return undefined;
    Object.assign(this.facts, { acknowledged: true, firstOut: false });
    return 'acknowledged';
  }

  shelve(until: number): TransitionType {
    this.acknowledge();
    Object.assign(this.facts, { shelvedUntil: until, chattering: false });
    return 'shelved';
  }

  unshelve(): TransitionType | undefined {
    if (this.facts.shelvedUntil === null) return undefined;
    this.facts.shelvedUntil = null;
    if (this.facts.active) this.#annunciate();
    return 'unshelved';
  }

  /** Ends a shelving that is over, and a chatter that has been quiet for a whole window. */
  review(now: number, epoch: number, chatter: ChatterSettings): TransitionType | undefined {
    this.#comings = this.#recent(now, chatter);
    if (epoch >= (this.facts.shelvedUntil ?? Infinity)) return this.unshelve();
    if (!this.facts.chattering || this.#comings.length > 0) return undefined;
    this.facts.chattering = false;
    if (this.facts.active) this.#annunciate();
    return 'settled';
  }

  #annunciate(): void {
    Object.assign(this.facts, { acknowledged: false, silenced: false });
  }

  #recent(now: number, { chatterWindow }: ChatterSettings): number[] {
    return this.#comings.filter((at) => now - at < 1000 * chatterWindow);
  }
}
