import type { Link } from '../link/link';
import { notCarriedOverError } from '../link/modem-texts';
import type { LinkStatus } from '../link/reconnecting-link';
import type { ModbusRequest } from '../modbus/request';
import { systemClock, type Clock } from '../support/clock';
import { closedError, type SubstationError } from '../support/errors';
import type { Label } from '../support/label';
import { Notifier } from '../support/notifier';
import { AlarmScan } from './alarm-scan';
import { Dispatcher } from './dispatcher';
import { floodError, tooLateError } from './failures';
import { Job, type Priority, type SendOptions } from './job';
import { Line, type Traffic } from './line';
import { PollDemand } from './poll-demand';
import type { CheckedBusConfig } from './config';
import type { Routine } from './routine';
import { UnitTable } from './unit-table';

const MAX_WAITING = 1000;

export interface LineStatistics {
  /** The share of the last ten seconds for which the line was held, from 0 to 1. */
  load: number;
  waiting: number;
  skippedBytes: number;
  echoes: boolean | undefined;
}

/** The one owner of a line. Everything that any device is sent goes through `send`. */
export class Bus {
  readonly config: CheckedBusConfig;
  readonly clock: Clock;
  /** The path, or host and port, after a modem's id. */
  readonly linkName: string;
  /** The gateway dials in. */
  readonly listens: boolean;
  /** What the link has to say that is no request's error: an unknown modem, or two with one id. */
  readonly warnings = new Notifier<Label>();
  readonly units: UnitTable;
  readonly demand = new PollDemand();
  readonly alarmScan: AlarmScan;
  /** Each is added and deleted by whoever runs it. */
  readonly routines = new Set<Routine>();
  readonly linkChanged = new Notifier<LinkStatus>();
  readonly traffic: Notifier<Traffic>;
  /** Counts the times that the link has come or gone. */
  linkChanges = 0;
  readonly #line: Line;
  readonly #dispatcher: Dispatcher;
  /** Those whose abort is listened for, and has not come. */
  readonly #watchedSignals = new WeakSet<AbortSignal>();
  readonly #users = new Set<object>();
  readonly #admitted = { control: 0, command: 0 };

  constructor(link: Link, config: CheckedBusConfig, clock: Clock = systemClock) {
    this.config = config;
    this.clock = clock;
    this.alarmScan = new AlarmScan(clock);
    this.linkName = link.name;
    this.listens = link.dialIn !== undefined;
    const units = (this.units = new UnitTable(clock));
    const line = (this.#line = new Line(link, config, clock, units, {
      status: (status) => this.#linkChanged(status),
      reconnected: () => this.#dispatcher.startOver(),
      warning: (text) => this.warnings.notify(text),
    }));
    this.traffic = line.traffic;
    this.#dispatcher = new Dispatcher({ line, units, demand: this.demand, clock, retries: config.retries });
  }

  /** @deprecated Use `config`. */
  get settings(): CheckedBusConfig {
    return this.config;
  }

  get link(): LinkStatus {
    return this.#line.status;
  }

  /** What to try, while nothing has answered and the transport may be the wrong one. */
  get transportAdvice(): Label | undefined {
    return this.#line.transportAdvice;
  }

  get isSimulated(): boolean {
    return this.config.endpoint.transport === 'simulator';
  }

  get statistics(): LineStatistics {
    const { meter, queue } = this.#dispatcher;
    const { skippedBytes, framing } = this.#line;
    return { load: meter.load, waiting: queue.size, skippedBytes, echoes: framing.echoes };
  }

  /** Opens the link for the first user. The function returned lets go of it, and closes it after the last. */
  use(): () => Promise<void> {
    const user = {};
    this.#users.add(user);
    this.#line.open();
    return async () => {
      if (this.#users.delete(user) && this.#users.size === 0) await this.#line.close();
    };
  }

  /** Closes the link whoever uses it, and ends every request. */
  close(): Promise<void> {
    this.#users.clear();
    return this.#line.close();
  }

  /** Resolves with the PDU of a normal reply. */
  send(unit: number, request: ModbusRequest, options: SendOptions): Promise<Buffer> {
    const job = new Job(unit, request, options);
    if (!options.isSurvey) this.units.get(unit).isExpected = true;
    const refusal = this.#refusal(job);
    if (refusal) {
      job.settle(refusal);
    } else {
      this.#watch(job);
      // In the background the newest goes first, so that one reading is finished before the next goes on.
      if (options.turn?.lineTime || job.priority === 'background') this.#dispatcher.queue.addFirst(job);
      else this.#dispatcher.queue.add(job);
      this.#dispatcher.advance();
    }
    return job.outcome;
  }

  /** For a second bus that tries the other framing on a modem's one connection. It hears through `traffic`. */
  writeUnawaited(frame: Buffer): void {
    this.#line.write(frame);
  }

  /**
   * Runs all the work for one input, unless too many are waiting. Controls have their own limit, so a flood
   * of commands cannot block them.
   */
  async admit<T>(kind: 'control' | 'command', work: () => Promise<T>): Promise<T> {
    if (this.#admitted[kind] >= MAX_WAITING) throw floodError(MAX_WAITING);
    this.#admitted[kind]++;
    try {
      return await work();
    } finally {
      this.#admitted[kind]--;
    }
  }

  /** No request waits or is on the wire. */
  get isIdle(): boolean {
    return !this.#dispatcher.current && this.#dispatcher.queue.size === 0;
  }

  /** Whether a request for this unit waits or is on the wire. */
  hasWorkFor(unit: number): boolean {
    const { queue, current } = this.#dispatcher;
    return current?.unit === unit || queue.some((job) => job.unit === unit);
  }

  /** Somebody now waits for this unit's poll, so all its requests count as commands. */
  hurry(unit: number): void {
    const hurried = ({ priority, options: { turn, isSurvey } }: Job): Priority | undefined => {
      // The others of this priority are a journal's checks.
      if (priority !== 'poll' || !(turn ?? isSurvey)) return undefined;
      if (turn) turn.isHurried = true;
      return 'command';
    };
    const { current } = this.#dispatcher;
    if (current?.unit === unit) current.priority = hurried(current) ?? current.priority;
    this.#move(unit, hurried);
  }

  /** Asks this unit's waiting requests for their `priorityNow` again. */
  reorder(unit: number): void {
    this.#move(unit, ({ options }) => options.priorityNow && (options.priorityNow() ?? options.priority));
  }

  #move(unit: number, priorityOf: (job: Job) => Priority | undefined): void {
    const { queue } = this.#dispatcher;
    if (queue.size === 0) return;
    const moves = (job: Job): boolean =>
      job.unit === unit && (priorityOf(job) ?? job.priority) !== job.priority;
    for (const job of queue.remove(moves)) {
      job.priority = priorityOf(job) ?? job.priority;
      queue.add(job);
    }
  }

  #refusal(job: Job): SubstationError | undefined {
    const { link } = this;
    const { givenAt = this.linkChanges } = job.options;
    if (link.state === 'closed' || this.#isAborted(job)) return closedError();
    if (link.state === 'down') return link.error;
    if (this.listens && job.request.isWrite && (link.state !== 'up' || givenAt !== this.linkChanges))
      return notCarriedOverError(this.linkName);
    if (this.#dispatcher.queue.sizeOf(job.priority) >= MAX_WAITING) return floodError(MAX_WAITING);
    return this.#dispatcher.holdOff(job);
  }

  /** Asking a signal is slow where there are thousands. A write cannot be withdrawn, so it asks all the same. */
  #isAborted({ request, options: { signal } }: Job): boolean {
    if (!signal || (this.#watchedSignals.has(signal) && !request.isWrite)) return false;
    return signal.aborted;
  }

  #watch(job: Job): void {
    const { signal, sendBy } = job.options;
    if (signal && !this.#watchedSignals.has(signal)) this.#watchSignal(signal);
    if (sendBy !== undefined) {
      job.deadline = this.clock.after(sendBy - this.clock.now(), () => {
        this.#withdraw((other) => other === job, tooLateError(this.#line.isConnected));
      });
    }
  }

  #watchSignal(signal: AbortSignal): void {
    this.#watchedSignals.add(signal);
    signal.addEventListener('abort', () => {
      this.#watchedSignals.delete(signal);
      this.#withdraw((job) => job.options.signal === signal, closedError());
    });
  }

  #withdraw(test: (job: Job) => boolean, error: SubstationError): void {
    this.#dispatcher.refuse(test, error);
    const { current } = this.#dispatcher;
    // A write that was already sent cannot be cancelled.
    if (current && test(current) && !(current.isOnTheWire && current.request.isWrite)) current.settle(error);
  }

  #linkChanged(status: LinkStatus): void {
    this.linkChanges++;
    if (status.state !== 'up') this.units.lostLink();
    if (status.state === 'connecting' && this.listens)
      this.#dispatcher.refuse(() => true, notCarriedOverError(this.linkName));
    if (status.state === 'down') this.#dispatcher.refuse(() => true, status.error);
    if (status.state === 'closed') this.#dispatcher.refuse(() => true, closedError());
    this.linkChanged.notify(status);
    this.#dispatcher.advance();
  }
}
