import type { PointValue } from '../live/point';
import type { AlarmSeverity, AlarmState, RecordFacts, TransitionType } from './alarm';
import { idOf, type Observation } from './observation';
import { SHELVE_TIMES, type CheckedAlarmConfig } from './config';
import type { Source } from './source';
import type { SteadyTime } from './steady-time';

/** How an alarm was shelved. */
export interface Shelf {
  /** The severity that it had when it was shelved. */
  severity: AlarmSeverity;
  /** It was named, and not only until the next trip. So a trip does not end it. */
  isByName: boolean;
  /** A trip has occurred since it was shelved. */
  hasFault: boolean;
  /** Milliseconds that were left when it was saved. */
  left: number;
}

/** What is kept of an alarm across a restart. Files of earlier releases lack what is optional. */
export interface Facts {
  point: string;
  limit: string | null;
  label: string;
  severity: AlarmSeverity;
  value: PointValue;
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
  shelf?: Shelf | null;
  /** Nothing clears it. It ends when it is acknowledged. */
  isReport?: boolean;
  record?: RecordFacts | null;
  /** A trip's record that its row does not show, for lack of `combineTrips`. */
  unshownRecord?: RecordFacts;
  needsReset?: boolean | null;
}

export type ChatterConfig = Pick<CheckedAlarmConfig, 'chatterCount' | 'chatterWindow'>;

/** One alarm and its state changes. Each method returns the transition to report, if there is one. */
export class Entry {
  readonly id: string;
  readonly source: Source;
  readonly facts: Facts;
  /** False while it is not known whether `active` still holds. */
  isConfirmed = false;
  /** When it was last raised. This field and the next two use the steady clock. */
  cameAt: number;
  #raisedAt: number[] = [];
  #shelvedUntil = Infinity;
  readonly #time: SteadyTime;

  constructor(source: Source, facts: Facts, time: SteadyTime) {
    this.id = idOf({ source, ...facts });
    this.source = source;
    this.facts = facts;
    this.#time = time;
    // A host without a real-time clock may start with a time earlier than the stored one.
    this.cameAt = Math.min(time.fromEpoch(Date.parse(facts.time)), time.now());
    if (facts.shelvedUntil === null) return;
    const byHost = time.fromEpoch(facts.shelvedUntil) - time.now();
    const left = facts.shelf?.left ?? (byHost > 1000 * SHELVE_TIMES.max ? 0 : byHost);
    this.#shelvedUntil = time.now() + Math.min(byHost, left);
    facts.shelvedUntil = time.toEpoch(this.#shelvedUntil);
    facts.shelf = { severity: facts.severity, isByName: false, hasFault: false, left, ...facts.shelf };
  }

  /** In the normal state, ready to be raised. */
  static of({ source, point, limit, label, severity, value, time }: Observation, steady: SteadyTime): Entry {
    const normal = { clearedAt: null, count: 0, active: false, acknowledged: true, shelvedUntil: null };
    const marks = { silenced: false, firstOut: false, chattering: false };
    return new Entry(source, { point, limit, label, severity, value, time, ...normal, ...marks }, steady);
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

  get isSounding(): boolean {
    return !this.facts.acknowledged && !this.facts.silenced;
  }

  /** It waits for a shelving or a chatter window to end. An unlisted entry that does not can be deleted. */
  get awaitsTime(): boolean {
    return this.#raisedAt.length > 0 || this.facts.chattering || this.facts.shelvedUntil !== null;
  }

  get #isSuppressed(): boolean {
    return this.facts.chattering || this.facts.shelvedUntil !== null;
  }

  raise(observation: Observation, chatter: ChatterConfig): TransitionType | undefined {
    const { label, severity, value, time, isFault, record = null, needsReset = null } = observation;
    const { facts } = this;
    const isGraver = severity === 'alarm' && facts.severity === 'warning';
    Object.assign(facts, { label, severity, value, time, record, needsReset, active: true, clearedAt: null });
    Object.assign(facts, { count: facts.count + 1, isReport: observation.kind === 'report' });
    delete facts.unshownRecord;
    this.cameAt = this.#time.fromEpoch(Date.parse(time));
    if (isFault) [this.#raisedAt, facts.chattering] = [[], false];
    else if (chatter.chatterCount > 0)
      this.#raisedAt = [...this.#recent(chatter), this.#time.now()].slice(-chatter.chatterCount);
    if (this.#staysShelved(observation) || (facts.chattering && !isGraver)) return undefined;
    this.#leaveShelf();
    this.#annunciate();
    if (facts.chattering || this.#raisedAt.length < Math.max(2, chatter.chatterCount)) return 'raised';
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
    if (this.facts.isReport) this.facts.active = false;
    return 'acknowledged';
  }

  /** @param duration milliseconds */
  shelve(duration: number, isByName: boolean): TransitionType {
    const { facts } = this;
    this.acknowledge();
    this.#shelvedUntil = this.#time.now() + duration;
    const hasFault = facts.shelf?.hasFault ?? false;
    facts.shelf = { severity: facts.severity, isByName, hasFault, left: duration };
    Object.assign(facts, { shelvedUntil: this.#time.toEpoch(this.#shelvedUntil), chattering: false });
    return 'shelved';
  }

  unshelve(): TransitionType | undefined {
    if (this.facts.shelvedUntil === null) return undefined;
    if (this.facts.active || this.facts.shelf?.hasFault) this.#annunciate();
    this.#leaveShelf();
    return 'unshelved';
  }

  /** Ends a shelving that is over, and a chatter that has been quiet for a whole window. */
  review(chatter: ChatterConfig): TransitionType | undefined {
    this.#raisedAt = this.#recent(chatter);
    if (this.#time.now() >= this.#shelvedUntil) return this.unshelve();
    if (this.facts.shelf) this.facts.shelvedUntil = this.#time.toEpoch(this.#shelvedUntil);
    if (!this.facts.chattering || this.#raisedAt.length > 0) return undefined;
    this.facts.chattering = false;
    if (this.facts.active) this.#annunciate();
    return 'settled';
  }

  save(withDetails: boolean): Facts {
    const facts = { ...this.facts };
    if (!withDetails) delete facts.unshownRecord;
    const { shelf } = facts;
    if (!shelf) return facts;
    const left = Math.ceil(this.#shelvedUntil - this.#time.now());
    return { ...facts, shelvedUntil: this.#time.toEpoch(this.#shelvedUntil), shelf: { ...shelf, left } };
  }

  /** A shelved alarm returns if its severity rises, or on a trip unless it was shelved by name. */
  #staysShelved({ severity, isFault = false }: Observation): boolean {
    const { shelf } = this.facts;
    if (!shelf || (severity === 'alarm' && shelf.severity === 'warning')) return false;
    shelf.hasFault ||= isFault;
    return shelf.isByName || !isFault;
  }

  #leaveShelf(): void {
    this.#shelvedUntil = Infinity;
    Object.assign(this.facts, { shelvedUntil: null, shelf: null });
  }

  #annunciate(): void {
    Object.assign(this.facts, { acknowledged: false, silenced: false });
  }

  #recent({ chatterWindow }: ChatterConfig): number[] {
    const now = this.#time.now();
    return this.#raisedAt.filter((at) => now - at < 1000 * chatterWindow);
  }
}
