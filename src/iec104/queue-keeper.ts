import { isRoutine } from '../device/journal';
import type { KnownIds } from '../live/known-ids';
import type { DeviceEvent } from '../polling/event-detector';
import { Handover, type Receivers } from '../storage/handover';
import { Saver } from '../storage/saver';
import type { Store } from '../storage/store';
import type { Clock } from '../support/clock';
import { newEventId } from '../support/ids';
import { Notifier } from '../support/notifier';
import { CAPACITY, type Change, type NumberedChange } from './change-queue';
import type { Group } from './group';
import { acknowledgedBy, changesIn, EMPTY_FILE, lastNumberIn, savedOf } from './queue-file';
import type { OwnEvent, QueueFile } from './queue-file';
import type { Row } from './row';

export interface KeeperParts extends Receivers {
  readonly clock: Clock;
  readonly port: number;
  readonly store: Store<QueueFile>;
  readonly groups: readonly Group[];
  readonly known: KnownIds;
  readonly alarms: ReadonlySet<string>;
}

/** Puts each change into the queue of every group, and keeps the queues on the disk. */
export class QueueKeeper {
  readonly overflowed = new Notifier<Group>();
  /** The station's own events, and after a restart those that the receivers may not have stored. */
  readonly events = new Notifier<OwnEvent>();
  readonly saver: Saver;
  readonly #parts: KeeperParts;
  readonly #handover: Handover<OwnEvent>;
  #lastNumber = 0;
  /** What has come since the last write. Undefined if that is too much to append, or a write has failed. */
  #unsaved: { changes: NumberedChange[]; known: string[] } | undefined;

  constructor(parts: KeeperParts) {
    const { clock, ready, untilStored, groups } = (this.#parts = parts);
    this.saver = new Saver(clock, () => this.#save());
    this.#handover = new Handover({
      ...{ clock, ready, untilStored },
      send: (event) => this.events.notify(event),
      isRoutine: ({ payload }) => isRoutine(payload),
    });
    this.#handover.confirmed.listen(() => this.saver.ask());
    for (const group of groups) group.acknowledged.listen(() => this.saver.ask(true));
  }

  /** @returns `strays`, the number of changes whose points have left the table */
  async load(
    rows: readonly Row[],
  ): Promise<{ alarms: readonly string[]; strays: number; isDamaged: boolean }> {
    const { store, groups, known } = this.#parts;
    const { data = EMPTY_FILE, problem } = await store.load();
    if (problem) this.saver.problems.notify(problem);
    const { changes, strays } = changesIn(data, rows);
    this.#lastNumber = lastNumberIn(data);
    for (const key of data.known) known.add(key);
    for (const { queue, clients } of groups) {
      queue.acknowledged = acknowledgedBy(clients, data);
      queue.restore(changes.filter(({ number }) => number > queue.acknowledged));
    }
    for (const event of data.unconfirmed) this.#handover.add(event);
    return { alarms: data.alarms, strays, isDamaged: problem !== undefined };
  }

  addChange(given: Change): void {
    const isSimulated = given.row.source?.device.origin.simulated;
    const change = { ...given, number: ++this.#lastNumber, isSimulated };
    for (const group of this.#parts.groups) if (!group.queue.add(change)) this.overflowed.notify(group);
    this.#add(this.#unsaved?.changes.push(change));
  }

  addKey(key: string): void {
    this.#add(this.#unsaved?.known.push(key));
  }

  addEvent(payload: DeviceEvent): void {
    this.#handover.add({ payload, eventId: newEventId() });
    this.saver.ask(!isRoutine(payload));
  }

  /** Saves for the last time. */
  async close(): Promise<void> {
    await this.#handover.close();
    this.saver.ask();
    await this.saver.close();
  }

  #add(unsaved = 0): void {
    if (unsaved > CAPACITY) this.#unsaved = undefined;
    this.saver.ask(true);
  }

  async #save(): Promise<void> {
    const { store, groups, known } = this.#parts;
    const unsaved = this.#unsaved;
    this.#unsaved = { changes: [], known: [] };
    const whole = (): QueueFile =>
      this.#fileOf([...new Set(groups.flatMap(({ queue }) => queue.all))], known.keys);
    try {
      await ((unsaved && store.append?.(this.#fileOf(unsaved.changes, unsaved.known))) ??
        store.save(whole()));
    } catch (error) {
      this.#unsaved = undefined;
      throw error;
    }
  }

  #fileOf(changes: readonly NumberedChange[], known: readonly string[]): QueueFile {
    const groups = this.#parts.groups.map(({ clients: { addresses }, queue: { acknowledged } }) => ({
      addresses,
      acknowledged,
    }));
    const least = Math.min(...groups.map(({ acknowledged }) => acknowledged));
    const owed = changes.filter(({ number }) => number > least).map(savedOf);
    return {
      port: this.#parts.port,
      changes: owed,
      known,
      groups,
      alarms: [...this.#parts.alarms],
      unconfirmed: this.#handover.items,
    };
  }
}
