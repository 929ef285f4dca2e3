import type { ModelId } from '../devices/model';
import { systemClock, type Clock } from '../support/clock';
import { Notifier } from '../support/notifier';
import { TimeZone } from '../support/time-zone';
import type { Alarm, AlarmCounts, AlarmTransition } from './alarm';
import { AlarmList } from './alarm-list';
import { Entry } from './entry';
import { Intake } from './intake';
import { isState, readEvent, readOrigin, readTime, type AlarmInput } from './messages';
import { Operator } from './operator';
import { byUrgency } from './ranking';
import { Rulebook } from './rulebook';
import type { SavedAlarms } from './saved-alarms';
import { readAlarmSettings, type AlarmConfig, type AlarmSettings } from './settings';
import type { Origin, Source } from './source';
import { Sources } from './sources';
import { View } from './view';

export interface AlarmSurroundings {
  readonly clock?: Clock;
  /** Whether the device node that `deviceNode` names runs now. Default: yes. */
  readonly isRunning?: (deviceNode: string) => boolean;
}

/** What a device node in the same process has just found. Without a state, the node has stopped. */
export interface DeviceNews {
  readonly deviceNode: string;
  readonly model: ModelId;
  readonly unit: number;
  readonly state?: Record<string, unknown>;
}

/** An alarm list in the manner of ISA-18.2, fed with events and states. */
export class AlarmManager {
  readonly transitions = new Notifier<{ transition: AlarmTransition; origin: Origin }>();
  /** The list, the counts or what is to be saved may differ now. It comes as often as the events do. */
  readonly changed: Notifier;
  readonly settings: AlarmSettings;
  readonly operator: Operator;
  readonly #now: () => string;
  readonly #sources: Sources;
  readonly #list: AlarmList;
  readonly #rulebook: Rulebook;
  readonly #intake: Intake;
  readonly #view: View;

  /** Throws BAD_CONFIG. */
  constructor(
    config: AlarmConfig = {},
    { clock = systemClock, isRunning = () => true }: AlarmSurroundings = {},
  ) {
    const settings = readAlarmSettings(config);
    const timezone = new TimeZone();
    this.settings = settings;
    this.#now = () => timezone.format(clock.epoch());
    const withAlarms = (): Set<Source> =>
      new Set([...this.#list.entries.values()].map((entry) => entry.source));
    this.#sources = new Sources({ isRunning, withAlarms });
    const own = (): Source => this.#sources.resolve(readOrigin({}));
    this.#list = new AlarmList(settings, clock, () => ({ source: own(), time: this.#now() }));
    this.#rulebook = new Rulebook(settings.rules, settings.language);
    this.#intake = new Intake(this.#list, this.#rulebook, settings, clock);
    this.#view = new View(this.#sources, timezone, settings.language);
    this.operator = new Operator(this.#list, this.#view, settings.shelveTime, clock);
    this.changed = this.#list.changed;
    this.#list.transitions.listen(({ entry, type }) => {
      const transition = { transition: type, timestamp: this.#now(), ...this.#view.alarm(entry) };
      this.transitions.notify({ transition, origin: entry.source.origin });
    });
  }

  /** The most urgent first. */
  get alarms(): Alarm[] {
    return this.#list
      .listed()
      .sort(byUrgency)
      .map((entry) => this.#view.alarm(entry));
  }

  get counts(): AlarmCounts {
    return this.#view.counts(this.#list.listed());
  }

  /** Whether any device that feeds the list is simulated. */
  get isSimulated(): boolean {
    return this.#sources.all().some(({ origin }) => origin.simulated);
  }

  /** Takes an event or a state. Throws BAD_INPUT. */
  take(message: AlarmInput): void {
    const { payload } = message;
    const time = readTime(payload) ?? this.#now();
    if (isState(payload)) {
      this.#intake.takeState(this.#heard(readOrigin(message)), payload, time);
      return;
    }
    const event = readEvent(payload);
    this.#intake.takeEvent(this.#heard(readOrigin(message, event.point)), event, time);
  }

  /** Events tell only of changes. This settles, once, what went on while either end was not running. */
  overhear({ deviceNode, model, unit, state }: DeviceNews): void {
    for (const source of this.#sources.sentBy(deviceNode)) {
      const isSameDevice = source.origin.model === model && source.origin.unit === unit;
      if (!state) this.#intake.doubt(source);
      else if (isSameDevice && !source.isSettled)
        this.#intake.overhear(source, state, readTime(state) ?? this.#now());
    }
  }

  /** The alarms, and the local devices to be overheard after a restart. */
  save(): SavedAlarms {
    const alarms = new Map(this.#sources.all().map((source) => [source, [] as Entry[]]));
    for (const entry of this.#list.listed()) alarms.get(entry.source)?.push(entry);
    return [...alarms]
      .filter(([source, entries]) => entries.length > 0 || (source.isHeard && source.origin.sender !== null))
      .map(([{ key, origin }, entries]) => ({
        key,
        origin,
        alarms: entries.map(({ facts }) => ({ ...facts })),
      }));
  }

  /** Before the first message. What was active is stale until its device confirms or clears it. */
  restore(saved: SavedAlarms): void {
    for (const { key, origin, alarms } of saved) {
      const source = this.#sources.add(key, origin);
      for (const facts of alarms) {
        const entry = new Entry(source, { ...facts });
        this.#list.restore(entry);
        const hasLostItsRule =
          facts.limit !== null && !this.#rulebook.hasLimit(source, facts.point, facts.limit);
        if (facts.active && hasLostItsRule) this.#list.step(entry, entry.clear(this.#now()));
      }
    }
  }

  close(): void {
    this.#intake.close();
    this.#list.close();
  }

  #heard(origin: Origin): Source {
    const source = this.#sources.resolve(origin);
    if (!source.isHeard) this.changed.notify();
    source.isHeard = true;
    return source;
  }
}
