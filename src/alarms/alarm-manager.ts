import { SEVERITIES } from '../device/point';
import { keyOfEvent, KnownIds } from '../live/known-ids';
import { readMessage, readTime, type EventMessage, type InputMessage } from '../live/message';
import { deviceIdOf, fullIdOf, readOrigin, type Address, type Origin } from '../live/origin';
import { Picture, type Poll, type Surroundings } from '../live/picture';
import { Zones } from '../live/zones';
import { systemClock, type Clock } from '../support/clock';
import { badInput } from '../support/errors';
import { quote } from '../support/format';
import { newEventId } from '../support/ids';
import { en } from '../support/label';
import { Notifier } from '../support/notifier';
import type { Alarm, AlarmCounts, TransitionMessage, DetailedAlarm } from './alarm';
import { AlarmList } from './alarm-list';
import { readAlarmConfig, type AlarmConfig, type CheckedAlarmConfig } from './config';
import type { Entry } from './entry';
import { Intake } from './intake';
import { LostLines } from './lost-lines';
import { Operator } from './operator';
import { byUrgency } from './ranking';
import { reportOfEvent, reportsOfNotice, reportsOfRecords, type Report } from './reports';
import { Rulebook } from './rulebook';
import { memoryOf, recall, type SavedAlarms } from './saved-alarms';
import { assumeGrave } from './signals';
import { newSourceMemory, recordIdsListedApartFrom, sourceOfRecords } from './source';
import type { Source, SourceMemory } from './source';
import { Trips } from './trips';
import { View } from './view';

export interface AlarmSurroundings extends Surroundings {
  /** For a journal node of this process, the device nodes on its bus and unit. Undefined for any other id. */
  readonly deviceNodesBeside?: (journalNode: string) => readonly Address[] | undefined;
}

/** An alarm list in the manner of ISA-18.2, fed with events, states and records. */
export class AlarmManager {
  readonly transitions = new Notifier<TransitionMessage>();
  /** Also the records that only `find` gives. Whoever needs them sets it. */
  savesDetails = false;
  /** An event that comes again is dropped. */
  readonly knownEvents = new KnownIds();
  /** The list, the counts or the data to save may have changed. It can fire for every event. */
  readonly changed: Notifier;
  readonly config: CheckedAlarmConfig;
  readonly operator: Operator;
  readonly #clock: Clock;
  readonly #zones: Zones;
  readonly #picture: Picture<SourceMemory>;
  readonly #list: AlarmList;
  readonly #rulebook: Rulebook;
  readonly #trips: Trips;
  readonly #intake: Intake;
  readonly #deviceNodesBeside: AlarmSurroundings['deviceNodesBeside'];
  readonly #view: View;
  #revision: object | undefined;
  #operatedBy: { user: string } | undefined;
  /** The id of the event that is being taken. */
  #cause: string | null = null;

  /** Throws BAD_CONFIG. */
  constructor(config: AlarmConfig = {}, surroundings: AlarmSurroundings = {}) {
    const { clock = systemClock } = surroundings;
    const checked = (this.config = readAlarmConfig(config));
    this.#zones = new Zones(surroundings.zone);
    this.#clock = clock;
    this.#deviceNodesBeside = surroundings.deviceNodesBeside;
    const withAlarms = (): Set<Source> => new Set([...list.entries.values()].map((entry) => entry.source));
    const picture = (this.#picture = new Picture(surroundings, newSourceMemory, withAlarms));
    const own = (): Source => picture.devices.resolve(readOrigin({}));
    const list: AlarmList = (this.#list = new AlarmList(checked, clock, () => ({
      source: own(),
      time: this.#now(),
    })));
    const rulebook = (this.#rulebook = new Rulebook(checked.rules, checked.language));
    const trips = (this.#trips = new Trips(list, rulebook, checked, clock, () => picture.devices.all()));
    const lines = new LostLines(list, picture.devices, checked.language);
    this.#intake = new Intake({ list, trips, lines, rulebook }, checked.language, clock);
    picture.lost.listen((sources) => this.#intake.doubt(new Set(sources)));
    picture.changed.listen(() => list.changed.notify());
    this.#view = new View(picture, checked, this.#zones);
    this.operator = new Operator(list, this.#view, checked.shelveTime);
    this.changed = this.#list.changed;
    this.changed.listen(() => (this.#revision = undefined));
    this.#list.transitions.listen(({ entry, type, tripId }) => {
      const { origin } = entry.source;
      const transition = {
        transition: type,
        timestamp: this.#now(origin),
        ...this.#view.alarm(entry),
        ...this.#operatedBy,
      };
      const eventId = `${tripId ?? this.#cause ?? newEventId()}-${type}`;
      this.transitions.notify({ transition, origin, eventId, ...(tripId && { tripId }) });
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
    return [...this.#entriesBySource(this.#list.listed().sort(byUrgency))].map(([{ origin }, entries]) => ({
      origin,
      alarms: entries.map((entry) => this.#view.alarm(entry)),
    }));
  }

  get unacknowledged(): Pick<Alarm, 'id' | 'site'>[] {
    const entries = this.#list.listed().filter(({ facts }) => !facts.acknowledged);
    return entries.map(({ id, source }) => ({ id, site: source.origin.site }));
  }

  /** It differs after each change, and no other list has it. */
  get revision(): object {
    return (this.#revision ??= {});
  }

  get origins(): Origin[] {
    return this.#picture.devices.all().map(({ origin }) => origin);
  }

  get counts(): AlarmCounts {
    return this.#view.counts(this.#list.listed());
  }

  /** Whether any device that feeds the list is simulated. */
  get isSimulated(): boolean {
    return this.#picture.devices.all().some(({ origin }) => origin.simulated);
  }

  /** Whether anything feeds the list. If not, an empty list proves nothing. */
  get isFed(): boolean {
    return this.#picture.devices.all().some((source) => source.isLive);
  }

  find(id: string): DetailedAlarm | undefined {
    const entry = this.#list.entries.get(id);
    if (!entry) return undefined;
    return {
      alarm: this.#view.detailed(entry),
      shown: this.#view.alarm(entry).label,
      origin: entry.source.origin,
    };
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

  /** Takes any message of ours, or an event of the flow's own. Throws BAD_INPUT. */
  take(input: InputMessage): void {
    const message = readMessage(input);
    if (message.kind === 'other') return;
    this.#zones.learn(message);
    const time = message.time ?? this.#now(message.origin);
    if (message.kind === 'event') {
      this.#takeEventOnce(message, time);
    } else if (message.kind === 'state') {
      const { device, isOutdated } = this.#picture.takeState(message);
      this.#intake.takeState(device, message, time, isOutdated);
    } else if (message.records[0]) {
      const reports = reportsOfRecords(message, this.config.language);
      this.#report(this.#sourceOfJournal(message.origin, message.records[0].id), reports, time);
    }
  }

  /**
   * Takes a poll directly from a device node, not over a wire. It catches up on changes missed while either
   * node was stopped, and checks limits.
   */
  takePoll(poll: Poll): void {
    const { deviceNode, sendsAll, state, tripIds, line } = poll;
    this.#intake.limits.notePoll(deviceNode, sendsAll ? undefined : state);
    for (const source of this.#picture.takePoll(poll))
      if (state)
        this.#intake.takePoll(source, { state, tripIds, line }, readTime(state.timestamp) ?? this.#now());
  }

  /** @deprecated Use `takePoll`. */
  overhear(poll: Poll): void {
    this.takePoll(poll);
  }

  /** The alarms, what must be remembered of their devices, and the local devices whose polls count after a restart. */
  save(): SavedAlarms {
    return [...this.#entriesBySource(this.#list.listed())].flatMap(([source, entries]) => {
      const { key, origin, isHeard } = source;
      const memory = memoryOf(source, this.#clock.now());
      const isLocal = origin.sender !== null && (isHeard || memory.sendsStates);
      const isNeeded = isLocal || entries.length + memory.present.length + source.trips.size > 0;
      return isNeeded || memory.lostWith
        ? [{ key, origin, alarms: entries.map((entry) => entry.save(this.savesDetails)), memory }]
        : [];
    });
  }

  /** Call it before the first message. An active alarm is stale until its device confirms or clears it. */
  restore(saved: SavedAlarms): void {
    // Of two devices with one topic, the one that had the plain id keeps it. Both are named now, before a message
    // lets another receiver decide.
    const withoutId = saved.filter(({ origin }) => !origin.id);
    const hadPlainId = ({ key, origin }: SavedAlarms[number]): number => Number(key === fullIdOf(origin));
    for (const { origin } of withoutId.sort((a, b) => hadPlainId(b) - hadPlainId(a)))
      this.#picture.identify(origin, true);
    for (const { key, origin, alarms, memory } of saved) {
      const source = this.#picture.devices.add(key, origin);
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

  #now(origin?: Origin): string {
    return this.#zones.format(origin?.site ?? null, this.#clock.epoch());
  }

  #takeEventOnce(event: EventMessage, time: string): void {
    checkSeverity(event);
    const key = keyOfEvent(event);
    if (key !== undefined && this.knownEvents.has(key)) return;
    this.#cause = event.id;
    try {
      this.#takeEvent(event, time);
    } finally {
      this.#cause = null;
    }
    if (key !== undefined) this.knownEvents.add(key);
  }

  #takeEvent(event: EventMessage, time: string): void {
    if (event.type === 'notice') {
      this.#report(this.#sourceOfJournal(event.origin), reportsOfNotice(event), time);
      return;
    }
    if (event.type === 'transition') {
      // Its device may feed this list too, and the two lists may judge it differently.
      const origin = { ...event.origin, id: `${deviceIdOf(event.origin)}@list` };
      this.#intake.takeTransition(this.#picture.takeEvent({ ...event, origin }), event, time);
      return;
    }
    const source = this.#picture.takeEvent(event);
    if (event.type === 'withdrawal' && event.value === 'renamed') this.#clearAll(source, time);
    if (event.type !== 'change') return;
    const report = reportOfEvent(source.model, event, time);
    // A latch that has just been set is a condition too.
    if (!report || (report.latch === event.point && !report.isRepeat))
      this.#intake.takeEvent(source, event, time);
    if (report) this.#report(source, [report], time);
  }

  /** The device goes on under another topic, and what is still active is raised there. */
  #clearAll(source: Source, time: string): void {
    source.flags.clear();
    for (const entry of [...this.#list.entries.values()]) {
      if (entry.source !== source || !entry.facts.active || entry.facts.isReport) continue;
      entry.facts.needsReset = null;
      this.#list.step(entry, entry.clear(time));
    }
  }

  #report(source: Source, reports: readonly Report[], time: string): void {
    if (reports.length === 0) return;
    source.quiet.clear();
    const listedElsewhere = recordIdsListedApartFrom(this.#picture.devices, source);
    for (const report of reports) {
      if (!listedElsewhere.has(report.recordId)) this.#trips.report(source, report, time);
    }
  }

  #sourceOfJournal(origin: Origin, recordId?: string): Source {
    const beside = origin.sender === null ? undefined : this.#deviceNodesBeside?.(origin.sender);
    const polled = beside?.map((address) => readOrigin({ ...address, site: origin.site }));
    return this.#picture.markHeard(sourceOfRecords(this.#picture.devices, origin, polled, recordId));
  }

  #entriesBySource(entries: readonly Entry[]): Map<Source, Entry[]> {
    const bySource = new Map(this.#picture.devices.all().map((source) => [source, [] as Entry[]]));
    for (const entry of entries) bySource.get(entry.source)?.push(entry);
    return bySource;
  }
}

/** A mistyped severity must not pass for `info`. */
function checkSeverity({ severity, payload }: EventMessage): void {
  if (severity !== undefined || payload.severity === undefined) return;
  throw badInput(
    en`The event's "severity" is ${quote(payload.severity)}. Set it to one of ${SEVERITIES.join(', ')}.`
      .ru`У события "severity" равно ${quote(payload.severity)}. Нужно одно из значений ${SEVERITIES.join(', ')}.`,
  );
}
