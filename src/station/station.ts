import { AuditTrail } from '../commands/audit';
import { reasonFor } from '../commands/reason';
import type { Device } from '../device/device';
import { isRoutine } from '../device/journal';
import type { DeviceEvent } from '../polling/event-detector';
import { Handover, type Receivers } from '../storage/handover';
import { Saver } from '../storage/saver';
import { MemoryStore, type Store } from '../storage/store';
import { systemClock, type Clock, type Timer } from '../support/clock';
import { newEventId } from '../support/ids';
import type { Label, Language } from '../support/label';
import { Notifier } from '../support/notifier';
import { Throttle } from '../support/throttle';
import { hostZone, type TimeZone } from '../support/time-zone';
import { Conditions, type Facts } from './conditions';
import { readStationConfig, type StationConfig } from './config';
import { Gate } from './gate';
import type { Layout } from './layout';
import type { Member } from './members';
import type { StationEvent, StationMemory } from './memory';
import { Readings } from './readings';
import type { Problem } from './sheet/cells';
import { layoutOf, readContact, readSheet, type Bay, type Contact, type Sheet } from './sheet/sheet';
import { Signals } from './signals';
import type { BayState, Positions, StationState } from './state';
import { supplyOf } from './supply';
import { Tagging } from './tagging';
import { Tags, type PlacedTag } from './tags';
import { Wiring, type Source } from './wiring';

/** All in milliseconds. The polls of many devices share one review. */
const SHORTEST_REVIEW = 25;
/** A review takes time for each bay, so a very large station has fewer. */
const PAUSE_FOR_A_BAY = 0.5;
/** Currents, delays and the age of values are looked at this often. */
const REVIEW_PERIOD = 500;
const SAVE_PERIOD = 5000;

export interface StationParts extends Receivers {
  readonly clock?: Clock;
  /** Default: one in memory. */
  readonly store?: Store<StationMemory>;
}

/** A station as its sheet describes it and its devices show it. */
export class Station {
  /** The state or the problems may differ now. */
  readonly changed = new Notifier();
  /** A member has come or gone. */
  readonly rewired = new Notifier();
  readonly events = new Notifier<StationEvent>();
  /** STORAGE errors. */
  readonly failures = new Notifier<unknown>();
  readonly name: string;
  readonly language: Language;
  readonly sheet: Sheet;
  readonly layout: Layout;
  /** For the `Commander` of each member. */
  readonly gate: Gate;
  readonly tagging: Tagging;
  /** Resolves once the tags are known. */
  readonly loaded: Promise<void>;
  readonly #clock: Clock;
  readonly #store: Store<StationMemory>;
  readonly #localPoint: Contact | undefined;
  readonly #readings: Readings;
  readonly #tags: Tags;
  readonly #handover: Handover<StationEvent>;
  readonly #saver: Saver;
  readonly #reviews: Throttle;
  #kept: { conditions: Conditions; signals: Signals } | undefined;
  #knownWiring: Wiring | undefined;
  #state: Omit<StationState, 'timestamp'>;
  /** As JSON, to tell whether they have changed. */
  #last = { state: '', breakers: '' };
  #timer: Timer | undefined;
  #isClosed = false;
  /** Whether every member so far was. */
  #isSimulated: boolean | undefined;

  /** Throws BAD_CONFIG, but never for what the sheet says. */
  constructor(config: StationConfig, parts: StationParts = {}) {
    const { clock = systemClock, store = new MemoryStore<StationMemory>(), ...receivers } = parts;
    const { name, sheet, localPoint, language } = readStationConfig(config);
    [this.name, this.language, this.#clock, this.#store] = [name, language, clock, store];
    this.sheet = readSheet(sheet);
    this.layout = layoutOf(this.sheet);
    this.#localPoint = localPoint === '' ? undefined : readContact(localPoint);
    const tags = (this.#tags = new Tags(this.layout));
    this.#readings = new Readings(clock);
    this.#reviews = new Throttle(clock, Math.max(SHORTEST_REVIEW, this.layout.length * PAUSE_FOR_A_BAY), () =>
      this.#review(),
    );
    this.#readings.changed.listen(() => this.#reviews.ask());
    this.#saver = new Saver(clock, () => this.#save(), SAVE_PERIOD);
    this.#saver.problems.listen((error) => this.failures.notify(error));
    const send = (event: StationEvent): void => this.events.notify(event);
    this.#handover = new Handover({
      ...receivers,
      clock,
      send,
      isRoutine: ({ payload }) => isRoutine(payload),
    });
    this.#handover.confirmed.listen(() => this.#saver.ask());
    this.#state = this.#stateNow().state;

    const loaded = (this.loaded = this.#load());
    const { bays } = this.sheet;
    this.gate = new Gate({
      clock,
      bays,
      tags,
      loaded,
      localPoint: this.#localPoint,
      wiring: () => this.#wiring,
      members: () => this.members,
    });
    this.gate.opening.listen(({ bay, endsAt }) =>
      this.#kept?.conditions.breakers.get(bay)?.noteCommand(endsAt),
    );
    const audit = new AuditTrail(clock, () => ({ timezone: this.#zone, language, errorLanguage: language }));
    audit.listen((event) => void loaded.then(() => this.#send(event)));
    const save = (without?: PlacedTag): Promise<void> => this.#save(without).finally(() => this.#saver.ask());
    this.tagging = new Tagging({
      tags,
      audit,
      loaded,
      save,
      now: () => this.#now,
      changed: () => this.#review(),
    });
  }

  get members(): Member[] {
    return this.#readings.members;
  }

  /** Those of the sheet itself, and what it names that no member has. */
  get problems(): readonly Problem[] {
    return this.#wiring.problems;
  }

  /** Do not change it. */
  get state(): StationState {
    return { timestamp: this.#now, ...this.#state };
  }

  /** Whether the tags are known. */
  get isLoaded(): boolean {
    return this.#kept !== undefined;
  }

  /** Whether it is loaded, and each device that the sheet names has answered or failed to. */
  get isKnown(): boolean {
    const isPolled = (member: Member): boolean => this.#readings.polledAt(member) > -Infinity;
    return this.isLoaded && [...this.#wiring.members].every(isPolled);
  }

  /** The devices that the sheet names, and that give no values now. */
  get silent(): Member[] {
    return [...this.#wiring.members].filter((member) => !this.#readings.isGood(member));
  }

  /** Returns the function that takes it out again. */
  add(member: Member): () => void {
    const rewire = (): void => {
      this.#knownWiring = undefined;
      this.#last.state = '';
      this.#reviews.ask();
      this.rewired.notify();
    };
    this.#isSimulated = (this.#isSimulated ?? true) && member.device.bus.isSimulated;
    const remove = this.#readings.add(member);
    rewire();
    return () => {
      remove();
      rewire();
    };
  }

  /** Polls the devices that the sheet names first. */
  async read(): Promise<StationState> {
    await Promise.all([this.loaded, ...[...this.#wiring.members].map(({ poller }) => poller.pollNow())]);
    this.#review();
    return this.state;
  }

  /** Where a point of the sheet comes from. */
  sourceOf(point: string): Source | undefined {
    return this.#wiring.sourceOf(point);
  }

  relayOf(name: string): Member | undefined {
    const bay = this.sheet.bays.find((one) => one.name === name);
    return bay && this.#wiring.relayOf(bay);
  }

  /** Milliseconds between the polls that show a bay's breaker. */
  breakerIntervalOf(name: string): number {
    const bay = this.sheet.bays.find((one) => one.name === name);
    const sources = bay ? this.#wiring.sourcesOf(bay, 'breaker') : [];
    return Math.max(0, ...sources.map(({ device }) => device.interval));
  }

  bayOf(device: Device): Bay | undefined {
    return this.#wiring.baysOf(device)[0];
  }

  /** Why this relay's breaker cannot be closed, by the last polls, in words for an operator. */
  obstaclesOf(device: Device): { interlock: string; text: Label }[] {
    return this.gate
      .obstaclesOf(device, this.#readings.valueOf)
      .map((obstacle) => ({ interlock: obstacle.interlock, text: reasonFor(obstacle) }));
  }

  /** Resolves once all is stored. */
  async close(): Promise<void> {
    await this.loaded;
    this.#isClosed = true;
    this.#timer?.cancel();
    this.#reviews.stop();
    await this.#handover.close();
    this.#saver.ask();
    await this.#saver.close();
  }

  get #wiring(): Wiring {
    return (this.#knownWiring ??= new Wiring(this.sheet, this.members, this.#localPoint));
  }

  get #zone(): TimeZone {
    return this.members[0]?.device.bus.config.timezone ?? hostZone();
  }

  get #now(): string {
    return this.#zone.format(this.#clock.epoch());
  }

  async #load(): Promise<void> {
    const { data, problem } = await this.#store.load();
    this.#tags.restore(data?.tags ?? []);
    this.#tags.inherited = data?.inherited ?? [];
    this.#isSimulated ??= data?.isSimulated;
    if (problem) {
      this.failures.notify(problem);
      this.#tags.noteLoss(this.language, this.#now);
    }
    this.#kept = {
      conditions: new Conditions(this.#clock, this.#readings, this.sheet.bays, data?.breakers ?? []),
      signals: new Signals(this.language, data?.signals ?? []),
    };
    this.gate.seeKey(this.#kept.signals.lastOf('local') === true, -Infinity);
    for (const event of data?.unconfirmed ?? []) this.#handover.add(event);
    this.#review();
  }

  #review(): void {
    if (!this.#kept || this.#isClosed) return;
    this.#timer?.cancel();
    this.#timer = this.#clock.after(REVIEW_PERIOD, () => this.#review());
    const { conditions, signals } = this.#kept;
    const { state, ...facts } = this.#stateNow();
    const { keyDevice } = this.#wiring;
    this.gate.seeKey(state.local, keyDevice ? this.#readings.polledAt(keyDevice) : this.#clock.now());
    const changes = signals.take(
      conditions.signalsOf({ ...facts, local: state.local, wiring: this.#wiring }, signals),
    );
    const memories = [...conditions.breakers.values()].map(({ memory }) => memory);
    const operations = Object.fromEntries(memories.map(({ bay, operations: count }) => [bay, count]));
    this.#state = { ...state, operations, alarms: signals.alarms };

    const before = this.#last;
    this.#last = { state: JSON.stringify(this.#state), breakers: JSON.stringify(memories) };
    if (this.#last.state !== before.state) {
      this.#saver.ask();
      this.changed.notify();
    }
    if (this.#last.breakers !== before.breakers) this.#saver.ask(true);
    for (const change of changes) this.#send({ timestamp: this.#now, ...change });
  }

  /** Without alarms and operations, which need the station's memory. */
  #stateNow(): { state: Omit<StationState, 'timestamp'> } & Pick<Facts, 'sections' | 'bays'> {
    const [wiring, readings] = [this.#wiring, this.#readings];
    const positions = new Map(this.sheet.bays.map((bay) => [bay, wiring.positionsOf(bay, readings.valueOf)]));
    const { sections, bays: supplies } = supplyOf(
      this.sheet.bays,
      (bay) => positions.get(bay as Bay) as Positions,
    );
    const bays = new Map<Bay, BayState>();
    for (const [bay, own] of positions)
      bays.set(bay, { ...own, supply: supplies.get(bay.name) ?? null, tag: this.#tags.of(bay.name) });
    const state = {
      quality: [...wiring.members].some((member) => readings.isGood(member)) ? 'good' : 'offline',
      local: this.#localPoint ? wiring.isOn(this.#localPoint, readings.valueOf) : false,
      sections: Object.fromEntries([...sections].map(([name, supply]) => [name, { supply }])),
      bays: Object.fromEntries([...bays].map(([{ name }, own]) => [name, own])),
      ...{ operations: {}, alarms: [] },
    } as const;
    return { state, sections, bays };
  }

  #send(payload: DeviceEvent): void {
    this.#handover.add({ payload, eventId: newEventId() });
    this.#saver.ask(!isRoutine(payload));
  }

  #save(without?: PlacedTag): Promise<void> {
    return this.#store.save({
      tags: this.#tags.all.filter((tag) => tag !== without),
      ...{ inherited: this.#tags.inherited, isSimulated: this.#isSimulated },
      breakers: [...(this.#kept?.conditions.breakers.values() ?? [])].map(({ memory }) => memory),
      signals: this.#kept?.signals.all ?? [],
      unconfirmed: this.#handover.items,
    });
  }
}
