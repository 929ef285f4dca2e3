import type { Socket } from 'node:net';
import { AuditTrail } from '../commands/audit';
import { TcpListener } from '../link/tcp-listener';
import { readMessage, type InputMessage } from '../live/message';
import type { LiveDevice, Poll, Surroundings } from '../live/picture';
import type { Receivers } from '../storage/handover';
import { MemoryStore, type Store } from '../storage/store';
import { systemClock, type Clock, type Timer } from '../support/clock';
import type { SubstationError } from '../support/errors';
import { en, label } from '../support/label';
import { Notifier } from '../support/notifier';
import { hostZone, TimeZone } from '../support/time-zone';
import { Commands, type ControlsOf } from './commands/commands';
import { readLinkConfig, type CheckedLinkConfig, type Iec104Config } from './config';
import { Connections } from './connections';
import { Group } from './group';
import { LiveRows } from './live-rows';
import { OwnEvents } from './own-events';
import type { Channel, Link } from './protocol/link';
import { tagAt, type TimeTag } from './protocol/time-tag';
import type { OwnEvent, QueueFile } from './queue-file';
import { QueueKeeper } from './queue-keeper';
import { Requests } from './requests';
import type { Row } from './row';
import { StationClock } from './station-clock';
import { usableTableOf } from './table/usable';
import type { RowProblem } from './table/signal';

/** Milliseconds between two looks at the age of the values. */
const REVIEW_PERIOD = 500;

const FILE_DAMAGED = label(
  'The stored queue for the dispatch centre cannot be read, so changes may be lost',
  'Сохранённая очередь для диспетчерского центра не читается, поэтому изменения могли быть потеряны',
);

export interface OutstationParts extends Surroundings, Receivers {
  /** Default: one in memory. */
  readonly store?: Store<QueueFile>;
  /** Without it, every command is refused. */
  readonly controls?: ControlsOf;
}

export interface ConnectedMaster {
  /** Counted from 1. */
  readonly group: number;
  readonly address: string;
  readonly isStarted: boolean;
  /** In milliseconds since 1970. */
  readonly since: number;
}

/** A controlled station of IEC 60870-5-104. */
export class Outstation {
  /** Of its link, its queues and the commands that it gets. */
  readonly events: Notifier<OwnEvent>;
  /** A STORAGE error, once for each spell of trouble. The link works on meanwhile. */
  readonly failures: Notifier<unknown>;
  /** The port or the connections differ now. */
  readonly changed: Notifier;
  readonly config: CheckedLinkConfig;
  readonly rows: readonly Row[];
  /** Feed it and let it listen only after this. Never rejects. */
  readonly restored: Promise<void>;
  readonly #clock: Clock;
  readonly #tableProblems: readonly RowProblem[];
  readonly #live: LiveRows;
  readonly #groups: readonly Group[];
  readonly #own: OwnEvents;
  readonly #keeper: QueueKeeper;
  readonly #commands: Commands;
  readonly #connections: Connections;
  #listener: TcpListener | undefined;
  #review: Timer | undefined;

  /** Throws BAD_CONFIG, but not for a bad row among good ones. */
  constructor(given: Iec104Config, parts: OutstationParts = {}) {
    const { clock = systemClock, store = new MemoryStore<QueueFile>(), ready, untilStored } = parts;
    const config = (this.config = readLinkConfig(given));
    const { commonAddress, clients, control, language } = config;
    const { signals, problems } = usableTableOf(given);
    const timezone = new TimeZone(config.timezone);
    [this.#clock, this.#tableProblems] = [clock, problems];

    const live = (this.#live = new LiveRows(signals, { ...parts, clock }));
    const { rows, known } = live;
    // Operators read its events beside those of the devices, whatever zone the master wants.
    const zone = (): TimeZone => parts.zone?.() ?? hostZone();
    const events = (this.#own = new OwnEvents(clock, zone, language, clients.length));
    const ownClock = new StationClock(clock, timezone, events);
    const tagOf = (time: number, isInvalid = ownClock.isDoubted): TimeTag => tagAt(time, timezone, isInvalid);
    const groups = clients.map((one, index) => new Group(index + 1, one, { commonAddress, tagOf }));
    const keeper = new QueueKeeper({
      clock,
      port: this.config.port,
      store,
      groups,
      known,
      alarms: events.alarms,
      ready,
      untilStored,
    });
    const audit = new AuditTrail(clock, () => ({ timezone: zone(), language, errorLanguage: language }));
    const controls: ControlsOf = (row) => (live.sources.doubtOf(row) ? undefined : parts.controls?.(row));
    const commands = new Commands({ control, timezone, clock, rows, changed: live.updated, audit, controls });
    const requests = new Requests({ commonAddress, rows, commands, clock: ownClock });
    const connections = new Connections({ config, clock, groups, events, requests, commands });
    [this.rows, this.#groups, this.#keeper] = [rows, groups, keeper];
    [this.#commands, this.#connections] = [commands, connections];
    [this.events, this.failures, this.changed] = [keeper.events, keeper.saver.problems, connections.changed];

    for (const source of [events, audit]) source.listen((event) => keeper.addEvent(event));
    live.keys.listen((key) => keeper.addKey(key));
    live.changes.listen((change) => {
      keeper.addChange(ownClock.isDoubted ? { ...change, isTimeInvalid: true } : change);
      connections.sendSoon();
    });
    live.updated.listen((row) => {
      for (const group of groups) if (group.note(row)) connections.sendSoon();
    });
    keeper.overflowed.listen((group) => events.raise('overflow', group));
    this.restored = this.#restore();
  }

  /** What is wrong with the table, as far as its text and the devices that were heard can tell. */
  get problems(): RowProblem[] {
    return [...this.#tableProblems, ...this.#live.sources.problems];
  }

  /** All that it has heard, also those that no row names. */
  get devices(): LiveDevice[] {
    return this.#live.devices;
  }

  /** The rows of which no device has been heard. */
  get unheard(): Row[] {
    return this.#live.sources.unheard;
  }

  /** It grows whenever `problems` or `unheard` may differ. */
  get revision(): number {
    return this.#live.sources.revision;
  }

  get connections(): ConnectedMaster[] {
    return this.#connections.all.map(({ group, address, link: { isStarted }, since }) => ({
      ...{ group: group.number, address, isStarted, since },
    }));
  }

  /** The changes in the longest queue. */
  get queued(): number {
    return Math.max(...this.#groups.map(({ queue }) => queue.size));
  }

  get hasOverflowed(): boolean {
    return this.#groups.some((group) => this.#own.has('overflow', group));
  }

  /** The last write has failed. */
  get isStorageFailing(): boolean {
    return this.#keeper.saver.isFailing;
  }

  get isListening(): boolean {
    return this.#listener?.isListening ?? false;
  }

  /** Why it cannot listen. It goes on trying. */
  get portProblem(): SubstationError | undefined {
    return this.#listener?.problem;
  }

  /** A state or an event. Our other messages are passed over. Throws BAD_INPUT. */
  take(message: InputMessage): void {
    this.#live.take(readMessage(message));
  }

  takePoll(poll: Poll): void {
    this.#live.takePoll(poll);
  }

  /** Their values are invalid until new states come. */
  loseSites(sites: ReadonlySet<unknown>): void {
    this.#live.loseSites(sites);
  }

  /** On the config's host and port. */
  listen(): void {
    if (this.#listener) return;
    this.#listener = new TcpListener(this.config, this.#clock, (socket, address) =>
      this.#serve(socket, address),
    );
    this.#listener.changed.listen(() => this.changed.notify());
  }

  /** A connection by other means. Hand its bytes to the link. Undefined if the address may not connect. */
  accept(channel: Channel, address: string): Link | undefined {
    return this.#connections.accept(channel, address);
  }

  /** Resolves once all that it has taken is on the disk. False if it is closed before that. */
  async untilStored(): Promise<boolean> {
    await this.restored;
    return this.#keeper.saver.untilSaved();
  }

  async close(): Promise<void> {
    await this.restored;
    this.#review?.cancel();
    this.#connections.close();
    await Promise.all([this.#listener?.close(), this.#commands.close()]);
    await this.#keeper.close();
  }

  #serve(socket: Socket, address: string): void {
    const link = this.accept(socket, address);
    const text = label('the master has hung up', 'его закрыл диспетчерский центр');
    socket.on('data', (chunk: Buffer) => link?.receive(chunk));
    socket.on('drain', () => link?.flush());
    socket.on('close', () => link?.end({ reason: 'closed', text }));
  }

  async #restore(): Promise<void> {
    const { alarms, strays, isDamaged } = await this.#keeper.load(this.rows);
    this.#own.restore(alarms);
    for (const group of isDamaged ? this.#groups : []) this.#own.raise('overflow', group, FILE_DAMAGED);
    const text = en`${strays} changes that were waiting are dropped, because their points have left the table`
      .ru`Ожидавшие передачи изменения (${strays}) удалены, так как их точек больше нет в таблице`;
    if (strays > 0) this.#own.note('table', 'changesDropped', 'warning', text);
    this.#reviewLater();
  }

  #reviewLater(): void {
    this.#review = this.#clock.after(REVIEW_PERIOD, () => {
      this.#live.review();
      for (const group of this.#groups)
        if (group.isStarted && group.queue.size === 0) this.#own.end('overflow', group);
      this.#reviewLater();
    });
  }
}
