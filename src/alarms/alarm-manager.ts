import { systemClock, type Clock } from '../support/clock';
import { Notifier } from '../support/notifier';
import { TimeZone } from '../support/time-zone';
import type { Alarm, AlarmCounts, AlarmTransition } from './alarm';
import { AlarmList } from './alarm-list';
import type { Entry } from './entry';
import { Intake } from './intake';
import { readOrigin, type AlarmInput } from './messages';
import { Operator } from './operator';
import { byUrgency } from './ranking';
import { Reception, type DeviceNews, type JournalLookup } from './reception';
import { Rulebook } from './rulebook';
import { memoryOf, recall, type SavedAlarms } from './saved-alarms';
import { readAlarmConfig, type AlarmConfig, type CheckedAlarmConfig } from './config';
import { assumeGrave } from './signals';
import type { Origin, Source } from './source';
import { Sources } from './sources';
import { Trips } from './trips';
import { View } from './view';

export interface AlarmSurroundings {
  readonly clock?: Clock;
  /** Whether the device node that `deviceNode` names runs now. Default: yes. */
  readonly isRunning?: (deviceNode: string) => boolean;
  readonly deviceNodesBeside?: JournalLookup;
}

/** An alarm list in the manner of ISA-18.2, fed with events, states and records. */
export class AlarmManager {
  readonly transitions = new Notifier<{ transition: AlarmTransition; origin: Origin }>();
  /** The list, the counts or the data to save may have changed. It can fire for every event. */
  readonly changed: Notifier;
  readonly config: CheckedAlarmConfig;
  readonly operator: Operator;
  readonly #clock: Clock;
  readonly #now: () => string;
  readonly #sources: Sources;
  readonly #list: AlarmList;
  readonly #rulebook: Rulebook;
  readonly #trips: Trips;
  readonly #intake: Intake;
  readonly #reception: Reception;
  readonly #view: View;
  #operatedBy: { user: string } | undefined;

  /** Throws BAD_CONFIG. */
  constructor(config: AlarmConfig = {}, surroundings: AlarmSurroundings = {}) {
    const { clock = systemClock, isRunning = () => true, deviceNodesBeside = () => undefined } = surroundings;
    const checked = (this.config = readAlarmConfig(config));
    const timezone = new TimeZone();
    const now = (this.#now = () => timezone.format(clock.epoch()));
    this.#clock = clock;
    const sources = (this.#sources = new Sources({
      isRival: (owner, sender) =>
        isRunning(owner) && !deviceNodesBeside(owner)?.some(({ deviceNode }) => deviceNode === sender),
      withAlarms: () => new Set([...this.#list.entries.values()].map((entry) => entry.source)),
    }));
    const own = (): Source => sources.resolve(readOrigin({}));
    const list = (this.#list = new AlarmList(checked, clock, () => ({ source: own(), time: now() })));
    const rulebook = (this.#rulebook = new Rulebook(checked.rules, checked.language));
    const trips = (this.#trips = new Trips(list, rulebook, checked, clock));
    const intake = (this.#intake = new Intake({ list, trips, rulebook }, checked, clock));
    const parts = { sources, intake, trips, changed: list.changed };
    this.#reception = new Reception({ ...parts, now, deviceNodesBeside, language: checked.language });
    this.#view = new View(sources, timezone, checked);
    this.operator = new Operator(list, this.#view, checked.shelveTime);
    this.changed = this.#list.changed;
    this.#list.transitions.listen(({ entry, type }) => {
      const transition = {
        transition: type,
        timestamp: this.#now(),
        ...this.#view.alarm(entry),
        ...this.#operatedBy,
      };
      this.transitions.notify({ transition, origin: entry.source.origin });
    });
  }

  /** @deprecated Use `config`. */
  get settings(): CheckedAlarmConfig {
    return this.config;
  }

  /** The most urgent first. */
  get alarms(): Alarm[] {
    return this.#list
      .listed()
      .sort(byUrgency)
      .map((entry) => this.#view.alarm(entry));
  }

  /** Every device that the list knows, with its alarms. */
  get alarmsByOrigin(): { origin: Origin; alarms: Alarm[] }[] {
    const alarms = new Map(this.#sources.all().map((source) => [source, [] as Alarm[]]));
    for (const entry of this.#list.listed().sort(byUrgency))
      alarms.get(entry.source)?.push(this.#view.alarm(entry));
    return [...alarms].map(([{ origin }, own]) => ({ origin, alarms: own }));
  }

  get counts(): AlarmCounts {
    return this.#view.counts(this.#list.listed());
  }

  /** Whether any device that feeds the list is simulated. */
  get isSimulated(): boolean {
    return this.#sources.all().some(({ origin }) => origin.simulated);
  }

  /** Whether anything feeds the list. If not, an empty list proves nothing. */
  get isFed(): boolean {
    return this.#sources.all().some((source) => source.isLive);
  }

  /** One of the operator's actions. The transitions that it causes name the user. Throws BAD_INPUT. */
  operate(action: keyof Operator, which: unknown, user?: string): void {
    this.#operatedBy = user === undefined ? undefined : { user };
    try {
      this.operator[action](which);
    } finally {
      this.#operatedBy = undefined;
    }
  }

  /** Takes an event, a state, or what a journal node sends. Throws BAD_INPUT. */
  take(message: AlarmInput): void {
    this.#reception.take(message);
  }

  /**
   * Takes a poll directly from a device node, not over a wire. It catches up on changes missed while either
   * node was stopped, and checks limits.
   */
  overhear(news: DeviceNews): void {
    this.#reception.overhear(news);
  }

  /** The alarms, what must be remembered of their devices, and the local devices to be overheard after a restart. */
  save(): SavedAlarms {
    const alarms = new Map(this.#sources.all().map((source) => [source, [] as Entry[]]));
    for (const entry of this.#list.listed()) alarms.get(entry.source)?.push(entry);
    return [...alarms].flatMap(([source, entries]) => {
      const { key, origin, isHeard } = source;
      const memory = memoryOf(source, this.#clock.now());
      const isLocal = origin.sender !== null && (isHeard || memory.sendsStates);
      const isNeeded = isLocal || entries.length + memory.present.length + memory.tallies.length > 0;
      return isNeeded ? [{ key, origin, alarms: entries.map((entry) => entry.save()), memory }] : [];
    });
  }

  /** Call it before the first message. An active alarm is stale until its device confirms or clears it. */
  restore(saved: SavedAlarms): void {
    for (const { key, origin, alarms, memory } of saved) {
      const source = this.#sources.add(key, origin);
      recall(source, memory, this.#clock.now());
      for (const facts of this.#trips.restore(source, alarms)) {
        const entry = this.#list.restore(source, facts);
        if (!facts.active) continue;
        if (facts.limit === null) assumeGrave(source, facts.point, facts.value);
        else if (!this.#rulebook.hasLimit(source, facts.point, facts.limit))
          this.#list.step(entry, entry.clear(this.#now()));
      }
    }
  }

  close(): void {
    this.#intake.close();
    this.#list.close();
  }
}
