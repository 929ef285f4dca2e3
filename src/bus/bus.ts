import type { Link } from '../link/link';
import type { LinkStatus } from '../link/reconnecting-link';
import type { ModbusRequest } from '../modbus/request';
import { systemClock, type Clock } from '../support/clock';
import { closedError, type SubstationError } from '../support/errors';
import { Notifier } from '../support/notifier';
import { Dispatcher } from './dispatcher';
import { floodError, tooLateError } from './failures';
import { Job, type SendOptions } from './job';
import { Line, type Traffic } from './line';
import { PollDemand } from './poll-demand';
import type { BusSettings } from './settings';
import { SilentPeerWatch } from './silent-peer-watch';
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
  readonly settings: BusSettings;
  readonly clock: Clock;
  /** The path, or host and port. */
  readonly linkName: string;
  readonly units = new UnitTable();
  readonly demand = new PollDemand();
  readonly linkChanged = new Notifier<LinkStatus>();
  readonly traffic: Notifier<Traffic>;
  readonly #line: Line;
  readonly #dispatcher: Dispatcher;
  readonly #peerWatch: SilentPeerWatch | undefined;
  readonly #watchedSignals = new WeakSet<AbortSignal>();
  readonly #users = new Set<object>();
  readonly #admitted = { control: 0, command: 0 };

  constructor(link: Link, settings: BusSettings, clock: Clock = systemClock) {
    this.settings = settings;
    this.clock = clock;
    this.linkName = link.name;
    this.#line = new Line(link, settings, clock, {
      status: (status) => this.#linkChanged(status),
      answeredTwice: (unit) => this.units.get(unit).answeredTwice(clock.now()),
    });
    this.traffic = this.#line.traffic;
    this.#peerWatch = link.isNetwork ? new SilentPeerWatch(this.units, clock) : undefined;
    const { retries } = settings;
    this.#dispatcher = new Dispatcher({
      line: this.#line,
      units: this.units,
      demand: this.demand,
      clock,
      retries,
      peerWatch: this.#peerWatch,
    });
  }

  get link(): LinkStatus {
    return this.#line.status;
  }

  get isSimulated(): boolean {
    return this.settings.endpoint.transport === 'simulator';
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
      if (options.turn?.lineTime) this.#dispatcher.queue.addFirst(job);
      else this.#dispatcher.queue.add(job);
      this.#dispatcher.advance();
    }
    return job.outcome;
  }

  /** Runs the whole of one input's work, unless too many are waiting. No flood of commands shuts a control out. */
  async admit<T>(kind: 'control' | 'command', work: () => Promise<T>): Promise<T> {
    if (this.#admitted[kind] >= MAX_WAITING) throw floodError(MAX_WAITING);
    this.#admitted[kind]++;
    try {
      return await work();
    } finally {
      this.#admitted[kind]--;
    }
  }

  /** Somebody now waits for this unit's poll, so it counts as a command. */
  hurry(unit: number): void {
    const { queue } = this.#dispatcher;
    for (const job of queue.remove((waiting) => waiting.unit === unit && waiting.priority === 'poll')) {
      job.priority = 'command';
      queue.add(job);
    }
  }

  #refusal(job: Job): SubstationError | undefined {
    const { link } = this;
    if (link.state === 'closed' || job.options.signal?.aborted) return closedError();
    if (link.state === 'down') return link.error;
    if (this.#dispatcher.queue.sizeOf(job.priority) >= MAX_WAITING) return floodError(MAX_WAITING);
    return this.#dispatcher.holdOff(job);
  }

  #watch(job: Job): void {
    const { signal, sendBy } = job.options;
    if (signal && !this.#watchedSignals.has(signal)) {
      this.#watchedSignals.add(signal);
      signal.addEventListener('abort', () =>
        this.#withdraw((other) => other.options.signal === signal, closedError()),
      );
    }
    if (sendBy !== undefined) {
      job.deadline = this.clock.after(sendBy - this.clock.now(), () => {
        this.#withdraw((other) => other === job, tooLateError(this.link.state === 'up'));
      });
    }
  }

  #withdraw(test: (job: Job) => boolean, error: SubstationError): void {
    this.#dispatcher.refuse(test, error);
    const { current } = this.#dispatcher;
    // A write that has gone out can only be waited for.
    if (current && test(current) && !(current.isOnTheWire && current.request.isWrite)) current.settle(error);
  }

  #linkChanged(status: LinkStatus): void {
    if (status.state === 'up') this.#peerWatch?.connected();
    else this.units.lostLink();
    if (status.state === 'down') this.#dispatcher.refuse(() => true, status.error);
    if (status.state === 'closed') this.#dispatcher.refuse(() => true, closedError());
    this.linkChanged.notify(status);
    this.#dispatcher.advance();
  }
}
