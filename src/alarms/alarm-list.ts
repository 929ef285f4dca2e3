import type { Clock, Timer } from '../support/clock';
import { label } from '../support/label';
import { Notifier } from '../support/notifier';
import type { TransitionType } from './alarm';
import { Entry, type Facts } from './entry';
import { idOf, type Observation } from './observation';
import { markFirstOut, entryToDrop } from './ranking';
import type { CheckedAlarmConfig } from './config';
import type { Source } from './source';
import { SteadyTime } from './steady-time';

/** The point of the "list is full" alarm. It does not count towards the capacity. */
export const OVERFLOW = 'listOverflow';
const OVERFLOW_LABEL = label(
  'Alarm list full: alarms are missing',
  'Список сигналов переполнен: есть потери',
);
const REVIEW_PERIOD = 1000;

/** The bounded set of alarms. */
export class AlarmList {
  readonly transitions = new Notifier<{ entry: Entry; type: TransitionType; tripId?: string | null }>();
  readonly changed = new Notifier();
  readonly entries = new Map<string, Entry>();
  readonly #config: CheckedAlarmConfig;
  readonly #clock: Clock;
  readonly #time: SteadyTime;
  readonly #overflow: (active: boolean) => Observation;
  #review: Timer | undefined;

  /** @param own gives the source and the time of the list's own alarm */
  constructor(config: CheckedAlarmConfig, clock: Clock, own: () => { source: Source; time: string }) {
    this.#config = config;
    this.#clock = clock;
    this.#time = new SteadyTime(clock);
    const about = { point: OVERFLOW, limit: null, value: config.capacity, delay: 0, isWorded: true };
    const text = OVERFLOW_LABEL[config.language];
    this.#overflow = (active) => ({
      ...own(),
      ...about,
      active,
      severity: 'alarm',
      label: text,
      kind: 'state',
    });
  }

  /** Without those that are back to normal, and are kept only to see whether they chatter. */
  listed(): Entry[] {
    return [...this.entries.values()].filter((entry) => entry.isListed);
  }

  isActive(id: string): boolean {
    return this.entries.get(id)?.facts.active ?? false;
  }

  apply(observation: Observation): void {
    const { active, kind, time } = observation;
    const entry = this.entries.get(idOf(observation));
    if (entry) this.confirm(entry, active !== null);
    if (active === false && entry?.facts.active) this.step(entry, entry.clear(time));
    if (!active) return;
    if (!entry || isNews(observation, entry)) this.raise(observation);
    else if (kind !== 'pulse') this.#reword(entry, observation);
  }

  confirm(entry: Entry, isConfirmed: boolean): void {
    if (entry.isConfirmed === isConfirmed) return;
    entry.isConfirmed = isConfirmed;
    this.changed.notify();
  }

  /** Raises the alarm again, even if it is already active. */
  raise(observation: Observation): void {
    const entry = this.entries.get(idOf(observation)) ?? Entry.of(observation, this.#time);
    const type = entry.raise(observation, this.#config);
    entry.isConfirmed = true;
    if (!this.entries.has(entry.id) && !this.#makeRoom(entry)) {
      if (observation.kind !== 'state') this.transitions.notify({ entry, type: 'dropped' });
      return;
    }
    this.entries.set(entry.id, entry);
    if (type && entry.id !== OVERFLOW) markFirstOut(entry, this.entries.values());
    this.step(entry, type, observation.tripId);
    if (observation.kind !== 'pulse') return;
    entry.clear(observation.time);
    this.step(entry, undefined);
  }

  /**
   * Makes active an alarm that was raised as already over. It is not raised again, even if it has left the
   * list.
   */
  resume(observation: Observation): void {
    const entry = this.entries.get(idOf(observation)) ?? Entry.of(observation, this.#time);
    if (!this.entries.has(entry.id) && !this.#makeRoom(entry)) return;
    this.entries.set(entry.id, entry);
    this.amend(entry, { active: true, clearedAt: null, count: entry.facts.count || 1 });
  }

  amend(entry: Entry, facts: Partial<Facts>, type?: TransitionType, tripId?: string | null): void {
    if (Object.entries(facts).every(([name, value]) => entry.facts[name as keyof Facts] === value)) return;
    Object.assign(entry.facts, facts);
    this.step(entry, type, tripId);
  }

  restore(source: Source, facts: Facts): Entry {
    const entry = new Entry(source, facts, this.#time);
    this.entries.set(entry.id, entry);
    this.step(entry, undefined);
    return entry;
  }

  /** To be called after each change of an entry. */
  step(entry: Entry, type: TransitionType | undefined, tripId?: string | null): void {
    if (type) this.transitions.notify({ entry, type, tripId });
    if (!entry.isListed && !entry.awaitsTime) this.entries.delete(entry.id);
    this.#review ??= this.#clock.after(REVIEW_PERIOD, () => this.#reviewAll());
    this.changed.notify();
  }

  remove(entry: Entry, type: 'dropped' | 'removed'): void {
    this.entries.delete(entry.id);
    this.step(entry, entry.isListed ? type : undefined);
  }

  close(): void {
    this.#review?.cancel();
  }

  /** A rule may have been edited. An event's label is better than a state's, as it has the device's own names. */
  #reword(entry: Entry, { severity, label: text, kind, isWorded }: Observation): void {
    this.amend(entry, { severity, label: kind === 'event' || isWorded ? text : entry.facts.label });
  }

  #makeRoom(added: Entry): boolean {
    const size = this.entries.size - Number(this.entries.has(OVERFLOW));
    if (size < this.#config.capacity || added.id === OVERFLOW) return true;
    const toDrop = entryToDrop(added, this.#others());
    if (toDrop) this.remove(toDrop, 'dropped');
    if (toDrop?.isListed ?? true) this.apply(this.#overflow(true));
    return toDrop !== undefined;
  }

  #others(): Entry[] {
    return [...this.entries.values()].filter((entry) => entry.id !== OVERFLOW);
  }

  #reviewAll(): void {
    for (const entry of this.entries.values()) {
      const { shelvedUntil } = entry.facts;
      const type = entry.review(this.#config);
      if (type || shelvedUntil !== entry.facts.shelvedUntil) this.step(entry, type);
      else if (!entry.isListed && !entry.awaitsTime) this.entries.delete(entry.id);
    }
    const listed = this.#others().filter((entry) => entry.isListed);
    if (this.isActive(OVERFLOW) && listed.length < this.#config.capacity) this.apply(this.#overflow(false));
    const isNeeded = [...this.entries.values()].some((entry) => entry.awaitsTime);
    this.#review = isNeeded ? this.#clock.after(REVIEW_PERIOD, () => this.#reviewAll()) : undefined;
  }
}

/** Whether this is a new occurrence. A message delivered twice, or a repeated state, is not. */
function isNews({ kind, time, value, limit, point, severity }: Observation, { facts }: Entry): boolean {
  if (kind === 'pulse') return time !== facts.time;
  const isGraver = severity === 'alarm' && facts.severity === 'warning';
  return !facts.active || isGraver || (limit === null && point !== OVERFLOW && value !== facts.value);
}
