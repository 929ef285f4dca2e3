import type { Device } from '../device/device';
import { GAP, isRoutine, type PointValues } from '../device/journal';
import type { Model, State } from '../device/model';
import { EventDetector } from '../polling/event-detector';
import { pointsOf } from '../polling/points';
import type { Poller } from '../polling/poller';
import { Handover, type Receivers } from '../storage/handover';
import { Saver } from '../storage/saver';
import { MemoryStore, type Store } from '../storage/store';
import { asSubstationError, SubstationError } from '../support/errors';
import { en, joinLabels, label, type Label } from '../support/label';
import { Notifier } from '../support/notifier';
import { isSameValue } from '../support/tree';
import { FEED_FORMAT, messageOf, newJournalMemory } from './feed-memory';
import type { FeedEvent, FeedMemory, FeedMessage, JournalMemory } from './feed-memory';
import { isUnder } from './journal-events';
import { JournalWatch } from './journal-watch';
import { placeOf } from './position';
import { newBaseline, SettingChanges, type DescribeChange } from './setting-changes';
import { watchSettings, type SettingsWatch } from './settings-reader';
import { latchedTripsIn } from './trip-ids';

/** Milliseconds between two saves for routine events. A chattering input must not wear out the disk. */
const SAVE_PERIOD = 5000;

const GAP_LABEL = label('Faults may have gone unreported', 'Возможно, не обо всех авариях сообщено');
const MEMORY_LOST = label('The stored position is lost', 'Сохранённая позиция потеряна');
const EARLIER_TRIP = label(
  'A trip was latched before this node first read the relay, so it gives no fault event. Read the fault journal, which may hold further trips',
  'Срабатывание зафиксировано до того, как этот узел впервые опросил реле, поэтому события fault для него нет. Прочитайте журнал аварий: в нём могут быть и другие срабатывания',
);

/** The points whose values are kept, with their indexes among a state's values. */
type Kept = readonly { path: string; index: number }[];
const KEPT = new WeakMap<Model, Kept>();

function keptOf(model: Model): Kept {
  const hints = Object.values(model.journals ?? {}).flatMap(({ events }) => events?.hints ?? []);
  const kept =
    KEPT.get(model) ??
    pointsOf(model).flatMap(({ path, field }, index) =>
      field.point.role === 'signal' || isUnder(hints, path) ? [{ path, index }] : [],
    );
  KEPT.set(model, kept);
  return kept;
}

/** The very object `before` if no kept value has changed. A null changes nothing. */
function updated(before: PointValues | undefined, kept: Kept, values: readonly unknown[]): PointValues {
  const changes = kept
    .filter(({ path, index }) => values[index] !== null && !isSameValue(values[index], before?.[path]))
    .map(({ path, index }) => [path, values[index]] as const);
  if (before && changes.length === 0) return before;
  return Object.fromEntries([...Object.entries(before ?? {}), ...changes]);
}

export interface FeedParts extends Receivers {
  /** Default: one in memory. */
  readonly store?: Store<FeedMemory>;
  /** With it, the settings are watched, where the model allows that. */
  readonly describeChange?: DescribeChange;
}

/**
 * All the events of one device: those of its polls, those of its journals, and what changed since an earlier feed
 * on the same store was closed. Make it in the same turn as the poller.
 */
export class EventFeed {
  readonly events = new Notifier<FeedEvent>();
  /** The same events, with their ids. */
  readonly messages = new Notifier<FeedMessage>();
  /** Trouble that stops no poll, each once: STORAGE, or why a journal cannot be read. */
  readonly problems = new Notifier<SubstationError>();
  /** A trip is latched, and nothing stored tells whether its fault was ever sent. */
  readonly earlierTrips = new Notifier<Label>();
  readonly #device: Device;
  readonly #memory: Omit<FeedMemory, 'unconfirmed'>;
  readonly #kept: Kept;
  readonly #handover: Handover<FeedMessage>;
  readonly #saver: Saver;
  readonly #loaded: Promise<void>;
  #settings: SettingsWatch | undefined;
  readonly #poller: Poller;
  #watches: JournalWatch[] | undefined;
  /** What came before the store was read. */
  #early: FeedMessage[] | undefined = [];
  /** What changed since the earlier feed, less what the first poll reports by itself. */
  #missed: FeedEvent[] = [];
  #candidates: readonly FeedMemory[] = [];
  #discarded: readonly FeedMemory[] = [];
  #standing: { ids: Record<string, string> | undefined } | undefined;
  #revision: number | undefined;
  #isClosed = false;
  #isOffline = false;
  #hasToldOfLoss = false;
  #hasSavedEvents = false;

  constructor(poller: Poller, { store = new MemoryStore(), describeChange, ...receivers }: FeedParts = {}) {
    const { device } = poller;
    const { clock } = device.bus;
    this.#device = device;
    this.#poller = poller;
    this.#memory = { ...placeOf({ device, name: 'feed' }), journals: {} };
    this.#kept = keptOf(device.model);
    this.#saver = new Saver(clock, () => store.save(this.#toSave()), SAVE_PERIOD);
    this.#saver.problems.listen((error) => this.problems.notify(asSubstationError(error, 'STORAGE')));
    const send = (message: FeedMessage): void => {
      this.messages.notify(message);
      this.events.notify(message.payload);
    };
    this.#handover = new Handover({
      ...receivers,
      clock,
      send,
      isRoutine: ({ payload }) => isRoutine(payload),
    });
    this.#handover.confirmed.listen((messages) => {
      if (this.#hasSavedEvents) this.#saveSoon(!messages.every(({ payload }) => isRoutine(payload)));
    });
    this.#loaded = this.#load(store).then(() => this.#watchSettings(poller, describeChange));
    poller.holdUntil(this.#loaded);
    poller.reports.listen((report) => {
      if ('state' in report) this.#takePoll(report.state, report.values, report.revision);
      else this.#isOffline ||= report.wentOffline;
    });
    poller.events.listen((event) => {
      this.#missed = this.#missed.filter(({ point }) => point !== event.point);
      this.add(event);
    });
    device.closed.addEventListener('abort', () => this.#stop());
  }

  /** By latch, the ids of the trips whose flags the last state shows. Undefined if there are none. */
  get tripIds(): Readonly<Record<string, string>> | undefined {
    if (!this.#standing) {
      const ids = this.#watches?.flatMap(({ trips }) => trips.idsIn(this.#memory.values ?? {})) ?? [];
      this.#standing = { ids: ids.length > 0 ? Object.fromEntries(ids) : undefined };
    }
    return this.#standing.ids;
  }

  /** Sends an event in its turn. */
  add(event: FeedEvent): void {
    const watches = event.value === true ? this.#watches : undefined;
    this.#send(messageOf(event, watches?.map(({ trips }) => trips.idOfFlag(event.point)).find(Boolean)));
  }

  /** Sends a `gap` for the time of which nothing is stored. */
  tellOfLostPast(cause: Label): void {
    this.#hasToldOfLoss = true;
    this.#tellOfGap('storage', cause[this.#device.bus.config.language]);
  }

  /** Resolves once its place, and the events that its receivers may lack, are stored. Close the device first. */
  async close(): Promise<void> {
    await this.#loaded;
    await Promise.all(this.#stop());
    this.#settings?.close();
    this.#isClosed = true;
    await this.#handover.close();
    this.#saver.ask();
    await this.#saver.close();
  }

  #stop(): Promise<void>[] {
    return this.#watches?.map((watch) => watch.close()) ?? [];
  }

  async #load(store: Store<FeedMemory>): Promise<void> {
    const { data: loaded, problem, candidates = [], discarded = [] } = await store.load();
    [this.#candidates, this.#discarded] = [candidates, discarded];
    // A program's own store knows no versions.
    const data = FEED_FORMAT.migrate?.(loaded) ?? loaded;
    const memory = this.#memory;
    const unconfirmed = data?.list === memory.list ? data.unconfirmed : [];
    if (data?.list === memory.list && data.line === memory.line) {
      Object.assign(memory, { values: data.values, reader: data.reader, journals: data.journals });
      memory.settings = data.settings;
    } else {
      // On another line, only a position can tell by the serial number that this is the same device.
      for (const [name, { position }] of Object.entries(data?.journals ?? {}))
        this.#journal(name).position = position;
    }
    this.#device.reader.takeOver?.(memory.reader);
    this.#hasSavedEvents = unconfirmed.length > 0;
    if (problem) this.problems.notify(problem);
    if (problem && this.#device.model.journals) this.tellOfLostPast(MEMORY_LOST);
    const due = [...unconfirmed, ...(this.#early ?? [])];
    this.#early = undefined;
    for (const message of due) this.#handover.add(message);
  }

  #watchSettings(poller: Poller, describe: DescribeChange | undefined): void {
    const memory = this.#memory;
    if (!describe || !this.#device.model.settings.watch) {
      delete memory.settings;
      return;
    }
    const changes = new SettingChanges(this.#device, (memory.settings ??= newBaseline()), {
      describe,
      send: (payload, eventId) => this.#send({ payload, eventId }),
      saveSoon: () => this.#saveSoon(true),
    });
    this.#settings = watchSettings(poller, changes, (error) => this.problems.notify(error));
  }

  #journal(name: string): JournalMemory {
    return (this.#memory.journals[name] ??= newJournalMemory());
  }

  #takePoll(state: State, values: readonly unknown[], revision: number): void {
    if (this.#isClosed) return;
    const before = this.#memory.values;
    const now = before && revision === this.#revision ? before : updated(before, this.#kept, values);
    this.#revision = revision;
    this.#memory.values = now;
    if (!this.#watches && before) this.#catchUp(state.timestamp, before, values);
    const latched = before ? [] : latchedTripsIn(this.#device.model, now);
    // Without a trip to explain, a deleted node's position on another line is not worth a false gap.
    if (!this.#watches && latched.length === 0)
      this.#candidates = this.#candidates.filter((memory) => !this.#discarded.includes(memory));
    const poll = {
      timestamp: state.timestamp,
      before: before ?? this.#beforeFirst(now, latched),
      now,
      endsOutage: this.#isOffline,
    };
    for (const watch of (this.#watches ??= this.#watchJournals(latched.length > 0))) watch.takePoll(poll);
    this.#isOffline = false;
    if (now === before) return;
    this.#standing = undefined;
    this.#saveSoon(!before);
  }

  #catchUp(timestamp: string, before: PointValues, values: readonly unknown[]): void {
    const detector = new EventDetector(this.#device);
    const earlier = pointsOf(this.#device.model).map(({ path }, index) =>
      typeof before[path] === typeof values[index] ? before[path] : null,
    );
    detector.detect(timestamp, 'good', earlier);
    this.#missed = detector.detect(timestamp, 'good', values);
    queueMicrotask(() => this.#missed.splice(0).forEach((event) => this.add(event)));
  }

  /** The first look may bring the record of a latched trip, which must get the id of its latch. */
  #beforeFirst(now: PointValues, latched: readonly string[]): PointValues {
    const hasPast = this.#candidates.length > 0 || Object.keys(this.#memory.journals).length > 0;
    return hasPast || this.#poller.firstWait > 0
      ? { ...now, ...Object.fromEntries(latched.map((latch) => [latch, false])) }
      : now;
  }

  /** @param isLatched the very first poll shows a trip */
  #watchJournals(isLatched: boolean): JournalWatch[] {
    return Object.entries(this.#device.model.journals ?? {}).flatMap(([name, layout]) => {
      if (!layout.events) return [];
      return new JournalWatch(this.#device, { name, layout, events: layout.events }, this.#journal(name), {
        pollInterval: this.#poller.interval,
        candidates: this.#candidates.flatMap(({ journals }) => journals[name]?.position ?? []),
        // A clock that restarts with the relay can date old records to that time, but a new trip leaves its latch.
        newSince: isLatched ? this.#poller.firstWait : 0,
        onFirstRun: () => {
          if (isLatched && !this.#hasToldOfLoss) this.earlierTrips.notify(EARLIER_TRIP);
        },
        send: (event, tripId) => this.#send(messageOf(event, tripId)),
        tellOfSettings: () => this.#settings?.hurry(),
        saveSoon: () => this.#saveSoon(true),
        tellOfGap: (reason, text) => this.#tellOfGap(reason, text),
        tellUnreadable: ({ code, text }) => {
          const outcome = en`The ${name} journal cannot be read, so events tell only what the polls show.`
            .ru`Журнал ${name} не читается, поэтому события сообщают только то, что видно при опросе.`;
          this.problems.notify(new SubstationError(code, joinLabels(outcome, text)));
        },
      });
    });
  }

  #tellOfGap(reason: string, cause: string): void {
    const { clock, config } = this.#device.bus;
    this.add({
      timestamp: config.timezone.format(clock.epoch()),
      point: GAP,
      value: reason,
      previous: null,
      label: `${GAP_LABEL[config.language]}. ${cause}`,
      severity: 'warning',
      active: true,
    });
  }

  #send(message: FeedMessage): void {
    if (message.tripId !== undefined) this.#standing = undefined;
    if (this.#early) this.#early.push(message);
    else this.#handover.add(message);
    this.#saveSoon(!isRoutine(message.payload));
  }

  #saveSoon(isUrgent: boolean): void {
    // A closed device's feed saves when it is closed itself.
    if (!this.#early && !this.#device.isClosed) this.#saver.ask(isUrgent);
  }

  #toSave(): FeedMemory {
    const unconfirmed = this.#handover.items;
    this.#hasSavedEvents = unconfirmed.length > 0;
    return { ...this.#memory, reader: this.#device.reader.handOver?.(), unconfirmed };
  }
}
