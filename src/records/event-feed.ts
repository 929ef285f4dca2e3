import type { Device } from '../device/device';
import { GAP, type PointValues } from '../device/journal';
import type { Model, State } from '../device/model';
import { EventDetector } from '../polling/event-detector';
import { pointsOf } from '../polling/points';
import type { Poller } from '../polling/poller';
import { MemoryStore, type Store } from '../storage/store';
import type { Timer } from '../support/clock';
import { asSubstationError, SubstationError } from '../support/errors';
import { en, joinLabels, label } from '../support/label';
import { Mutex } from '../support/mutex';
import { Notifier } from '../support/notifier';
import { isSameValue } from '../support/tree';
import type { FeedEvent, FeedMemory, JournalMemory } from './feed-memory';
import { JournalWatch } from './journal-watch';
import { placeOf } from './position';
import { isUnder } from './record-matcher';

/** Milliseconds. A chattering input must not wear out the disk. */
const SAVE_VALUES_AFTER = 60_000;
const MOST_UNSENT = 5000;

const GAP_LABEL = label('Faults may have gone unreported', 'Возможно, не обо всех авариях сообщено');
const MEMORY_LOST = label('The stored position is lost', 'Сохранённая позиция потеряна');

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

export interface FeedParts {
  /** Default: one in memory. */
  readonly store?: Store<FeedMemory>;
  /** Awaited before events go out, for a receiver that is not always there. It must end on the signal. */
  readonly ready?: (closed: AbortSignal) => Promise<void>;
}

/**
 * All the events of one device: those of its polls, those of its journals, and what changed since an earlier feed
 * on the same store was closed. Make it in the same turn as the poller.
 */
export class EventFeed {
  readonly events = new Notifier<FeedEvent>();
  /** Trouble that stops no poll, each once: STORAGE, or why a journal cannot be read. */
  readonly problems = new Notifier<SubstationError>();
  readonly #device: Device;
  readonly #store: Store<FeedMemory>;
  readonly #ready: FeedParts['ready'];
  readonly #memory: FeedMemory;
  readonly #kept: Kept;
  readonly #closing = new AbortController();
  readonly #loaded: Promise<void>;
  readonly #saves = new Mutex();
  #watches: JournalWatch[] | undefined;
  /** What changed since the earlier feed, less what the first poll reports by itself. */
  #missed: FeedEvent[] = [];
  #revision: number | undefined;
  #isClosed = false;
  #isOffline = false;
  #isSending = false;
  #isStoreFailing = false;
  #hasStoredUnsent = false;
  #saveTimer: Timer | undefined;

  constructor(poller: Poller, { store = new MemoryStore(), ready }: FeedParts = {}) {
    const { device } = poller;
    this.#device = device;
    this.#store = store;
    this.#ready = ready;
    this.#memory = { ...placeOf({ device, name: 'feed' }), journals: {}, unsent: [] };
    this.#kept = keptOf(device.model);
    this.#loaded = this.#load();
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

  /** Sends an event in its turn. */
  add(event: FeedEvent): void {
    const { unsent } = this.#memory;
    if (unsent.push(event) > MOST_UNSENT) {
      unsent.splice(
        Math.max(
          0,
          unsent.findIndex(({ severity }) => severity === 'info'),
        ),
        1,
      );
    }
    void this.#sendAll();
  }

  /** Resolves once its place and the events that could not go out are stored. Close the device first. */
  async close(): Promise<void> {
    await this.#loaded;
    await Promise.all(this.#stop());
    this.#isClosed = true;
    this.#closing.abort();
    await this.#save();
  }

  #stop(): Promise<void>[] {
    this.#saveTimer?.cancel();
    return this.#watches?.map((watch) => watch.close()) ?? [];
  }

  async #load(): Promise<void> {
    const { data, problem } = await this.#store.load();
    const memory = this.#memory;
    if (data?.list === memory.list) memory.unsent.unshift(...data.unsent);
    if (data?.list === memory.list && data.line === memory.line) {
      Object.assign(memory, { values: data.values, reader: data.reader, journals: data.journals });
    } else {
      // On another line, only a position can tell by the serial number that this is the same device.
      for (const [name, { position }] of Object.entries(data?.journals ?? {}))
        this.#journal(name).position = position;
    }
    this.#device.reader.takeOver?.(memory.reader);
    this.#hasStoredUnsent = memory.unsent.length > 0;
    if (problem) this.problems.notify(problem);
    if (problem && this.#device.model.journals) {
      this.#tellOfGap('storage', MEMORY_LOST[this.#device.bus.config.language]);
    }
    void this.#sendAll();
  }

  #journal(name: string): JournalMemory {
    return (this.#memory.journals[name] ??= { inferred: [], sent: [], early: [], unseen: [] });
  }

  #takePoll(state: State, values: readonly unknown[], revision: number): void {
    if (this.#isClosed) return;
    const before = this.#memory.values;
    const now = before && revision === this.#revision ? before : updated(before, this.#kept, values);
    this.#revision = revision;
    this.#memory.values = now;
    if (!this.#watches && before) this.#catchUp(state.timestamp, before, values);
    const poll = { timestamp: state.timestamp, before: before ?? now, now, endsOutage: this.#isOffline };
    for (const watch of (this.#watches ??= this.#watchJournals())) watch.takePoll(poll);
    this.#isOffline = false;
    if (!before) void this.#save();
    else if (now !== before) this.#saveLater();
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

  #watchJournals(): JournalWatch[] {
    return Object.entries(this.#device.model.journals ?? {}).flatMap(([name, layout]) => {
      if (!layout.events) return [];
      return new JournalWatch(this.#device, { name, layout, events: layout.events }, this.#journal(name), {
        send: (event) => this.add(event),
        save: () => this.#save(),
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

  async #sendAll(): Promise<void> {
    if (this.#isSending) return;
    this.#isSending = true;
    await this.#loaded;
    if (this.#memory.unsent.length > 0) await this.#ready?.(this.#closing.signal);
    this.#isSending = false;
    if (this.#isClosed) return;
    for (const event of this.#memory.unsent.splice(0)) this.events.notify(event);
    if (this.#hasStoredUnsent) await this.#save();
  }

  #saveLater(): void {
    if (this.#device.isClosed || this.#isClosed) return;
    this.#saveTimer ??= this.#device.bus.clock.after(SAVE_VALUES_AFTER, () => void this.#save());
  }

  #save(): Promise<void> {
    this.#saveTimer?.cancel();
    this.#saveTimer = undefined;
    return this.#saves.run(async () => {
      this.#hasStoredUnsent = this.#memory.unsent.length > 0;
      try {
        await this.#store.save({ ...this.#memory, reader: this.#device.reader.handOver?.() });
        this.#isStoreFailing = false;
      } catch (error) {
        if (!this.#isStoreFailing) this.problems.notify(asSubstationError(error, 'STORAGE'));
        this.#isStoreFailing = true;
        this.#saveLater();
      }
    });
  }
}
