import type { Clock, Timer } from '../support/clock';
import { label } from '../support/label';
import { Notifier } from '../support/notifier';
import type { TransitionType } from './alarm';
import { Entry } from './entry';
import { idOf, type Observation } from './observation';
import { markFirstOut, victimFor } from './ranking';
import type { AlarmSettings } from './settings';
import type { Source } from './source';

/** The point of the alarm by which the list says that it is full. It has a place beyond the capacity. */
export const OVERFLOW = 'listOverflow';
const OVERFLOW_LABEL = label(
  'Alarm list full: alarms are missing',
  'Список сигналов переполнен: есть потери',
);
const REVIEW_PERIOD = 1000;

/** The bounded set of alarms. */
export class AlarmList {
  readonly transitions = new Notifier<{ entry: Entry; type: TransitionType }>();
  readonly changed = new Notifier();
  readonly entries = new Map<string, Entry>();
  readonly #settings: AlarmSettings;
  readonly #clock: Clock;
  readonly #overflow: (active: boolean) => Observation;
  #review: Timer | undefined;

  /** @param own gives the source and the time of the list's own alarm */
  constructor(settings: AlarmSettings, clock: Clock, own: () => { source: Source; time: string }) {
    this.#settings = settings;
    this.#clock = clock;
    const about = { point: OVERFLOW, limit: null, value: settings.capacity, delay: 0, isWorded: true };
    const text = OVERFLOW_LABEL[settings.language];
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
    if (!entry || isNews(observation, entry)) this.#raise(entry ?? Entry.of(observation), observation);
    else if (kind !== 'pulse') this.#reword(entry, observation);
  }

  confirm(entry: Entry, isConfirmed: boolean): void {
    if (entry.isConfirmed === isConfirmed) return;
    entry.isConfirmed = isConfirmed;
    this.changed.notify();
  }

  restore(entry: Entry): void {
    this.entries.set(entry.id, entry);
    this.step(entry, undefined);
  }

  /** To be called after each change of an entry. */
  step(entry: Entry, type: TransitionType | undefined): void {
    if (type) this.transitions.notify({ entry, type });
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

  #raise(entry: Entry, observation: Observation): void {
    const type = entry.raise(observation, this.#clock.now(), this.#settings);
    entry.isConfirmed = true;
    if (!this.entries.has(entry.id) && !this.#makeRoom(entry)) {
      if (observation.kind !== 'state') this.transitions.notify({ entry, type: 'dropped' });
      return;
    }
    this.entries.set(entry.id, entry);
    if (type && entry.id !== OVERFLOW) markFirstOut(entry, this.entries.values());
    this.step(entry, type);
    if (observation.kind !== 'pulse') return;
    entry.clear(observation.time);
    this.step(entry, undefined);
  }

  /** A rule may have been edited. An event's label is better than a state's, as it has the device's own names. */
  #reword(entry: Entry, { severity, label: text, kind, isWorded }: Observation): void {
    const wording = { severity, label: kind === 'event' || isWorded ? text : entry.facts.label };
    if (wording.severity === entry.facts.severity && wording.label === entry.facts.label) return;
    Object.assign(entry.facts, wording);
    this.changed.notify();
  }

  #makeRoom(newcomer: Entry): boolean {
    const size = this.entries.size - Number(this.entries.has(OVERFLOW));
    if (size < this.#settings.capacity || newcomer.id === OVERFLOW) return true;
    const victim = victimFor(newcomer, this.#others());
    if (victim) this.remove(victim, 'dropped');
    if (victim?.isListed ?? true) this.apply(this.#overflow(true));
    return victim !== undefined;
  }

  #others(): Entry[] {
    return [...this.entries.values()].filter((entry) => entry.id !== OVERFLOW);
  }

  #reviewAll(): void {
    const [now, epoch] = [this.#clock.now(), this.#clock.epoch()];
    for (const entry of this.entries.values()) {
      const type = entry.review(now, epoch, this.#settings);
      if (type) this.step(entry, type);
      else if (!entry.isListed && !entry.awaitsTime) this.entries.delete(entry.id);
    }
    const listed = this.#others().filter((entry) => entry.isListed);
    if (this.isActive(OVERFLOW) && listed.length < this.#settings.capacity) this.apply(this.#overflow(false));
    const isNeeded = [...this.entries.values()].some((entry) => entry.awaitsTime);
    this.#review = isNeeded ? this.#clock.after(REVIEW_PERIOD, () => this.#reviewAll()) : undefined;
  }
}

/** Whether it has come anew. A message that is delivered twice, and a state that repeats itself, are no news. */
function isNews({ kind, time, value, limit, point }: Observation, { facts }: Entry): boolean {
  if (kind === 'pulse') return time !== facts.time;
  return !facts.active || (limit === null && point !== OVERFLOW && value !== facts.value);
}
