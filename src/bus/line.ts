import type { Link } from '../link/link';
import { ReconnectingLink, type LinkStatus } from '../link/reconnecting-link';
import type { Framer, FramerEvents, Miss } from '../modbus/framer';
import { MbapFramer } from '../modbus/mbap-framer';
import type { ModbusRequest } from '../modbus/request';
import { RtuFramer } from '../modbus/rtu-framer';
import type { Clock, Timer } from '../support/clock';
import { closedError, type SubstationError } from '../support/errors';
import { Notifier } from '../support/notifier';
import type { BusSettings } from './settings';
import { Timing } from './timing';

export type Outcome = { readonly duration: number } & (
  | { readonly kind: 'reply'; readonly pdu: Buffer }
  | { readonly kind: 'miss'; readonly miss: Miss }
  | { readonly kind: 'interrupted'; readonly error: SubstationError }
);

export interface Traffic {
  readonly direction: 'sent' | 'received';
  /** Null where they could hold a password. */
  readonly bytes: Buffer | null;
}

export interface LineEvents {
  status(status: LinkStatus): void;
  answeredTwice(unit: number): void;
}

interface Exchange {
  readonly request: ModbusRequest;
  readonly startedAt: number;
  readonly end: (outcome: Outcome) => void;
  timeout: Timer;
  silence?: Timer;
}

/** One request and its reply at a time, with the silences and timeouts of the wire. */
export class Line {
  readonly traffic = new Notifier<Traffic>();
  readonly timing: Timing;
  skippedBytes = 0;
  /** When the last byte came in, on the clock's `now`. */
  lastHeardAt = -Infinity;
  readonly #link: ReconnectingLink;
  readonly #clock: Clock;
  readonly #newFramer: () => Framer;
  #framer: Framer;
  #exchange: Exchange | undefined;
  /** An echo of a password may come late, so it stays hidden until another request has been answered. */
  #isSecretInTheAir = false;

  constructor(link: Link, settings: BusSettings, clock: Clock, events: LineEvents) {
    this.timing = new Timing(settings);
    this.#clock = clock;
    const framerEvents: FramerEvents = {
      skipped: (count) => (this.skippedBytes += count),
      answeredTwice: (unit) => events.answeredTwice(unit),
    };
    const FramerOfTransport = settings.endpoint.transport === 'tcp' ? MbapFramer : RtuFramer;
    this.#newFramer = () => new FramerOfTransport(framerEvents);
    this.#framer = this.#newFramer();
    this.#link = new ReconnectingLink(link, clock, {
      data: (bytes) => this.#receive(bytes),
      status: (status) => {
        if (status.state !== 'up') this.#interrupt(status.state === 'down' ? status.error : closedError());
        events.status(status);
      },
    });
  }

  get status(): LinkStatus {
    return this.#link.status;
  }

  get framing(): Pick<Framer, 'echoes' | 'hasTransactionIds'> {
    return this.#framer;
  }

  get isBusy(): boolean {
    return this.#exchange !== undefined;
  }

  /** Milliseconds until the line will have been silent for long enough. */
  get timeUntilQuiet(): number {
    return this.lastHeardAt + this.timing.gap - this.#clock.now();
  }

  open(): void {
    this.#link.open();
  }

  renew(discardUnsent: boolean): void {
    this.#link.renew(discardUnsent);
  }

  close(): Promise<void> {
    return this.#link.close(this.#exchange?.request.isWrite === true);
  }

  exchange(
    unit: number,
    request: ModbusRequest,
    timeout: number | undefined,
    end: (outcome: Outcome) => void,
  ): void {
    const frame = this.#framer.begin(unit, request);
    const exchange: Exchange = {
      request,
      end,
      startedAt: this.#clock.now(),
      timeout: this.#clock.after(this.timing.patience(request, timeout), () => {
        // After a stall of the process, timers run before the reply that came in time is read.
        exchange.timeout = this.#clock.after(0, () => this.#giveUp());
      }),
    };
    this.#exchange = exchange;
    this.#isSecretInTheAir ||= request.isSecret === true;
    this.#link.write(frame);
    this.traffic.notify({ direction: 'sent', bytes: request.isSecret ? null : frame });
  }

  #receive(bytes: Buffer): void {
    this.lastHeardAt = this.#clock.now();
    this.traffic.notify({ direction: 'received', bytes: this.#isSecretInTheAir ? null : bytes });
    const exchange = this.#exchange;
    const pdu = this.#framer.push(bytes);
    if (pdu) {
      this.#answer(pdu);
    } else if (exchange?.request.reply.length === 'untilSilence') {
      exchange.silence?.cancel();
      exchange.silence = this.#clock.after(this.timing.endOfFrame, () =>
        this.#answer(this.#framer.silence()),
      );
    }
  }

  #answer(pdu: Buffer | undefined): void {
    if (!pdu) return;
    if (!this.#exchange?.request.isSecret) this.#isSecretInTheAir = false;
    this.#end((duration) => ({ kind: 'reply', pdu, duration }));
  }

  #giveUp(): void {
    const miss = this.#framer.giveUp();
    this.#end((duration) => ({ kind: 'miss', miss, duration }));
  }

  #interrupt(error: SubstationError): void {
    // The next connection may be through another adapter, which echoes differently.
    this.#framer = this.#newFramer();
    this.#end((duration) => ({ kind: 'interrupted', error, duration }));
  }

  #end(outcomeAfter: (duration: number) => Outcome): void {
    const exchange = this.#exchange;
    if (!exchange) return;
    this.#exchange = undefined;
    exchange.timeout.cancel();
    exchange.silence?.cancel();
    exchange.end(outcomeAfter(this.#clock.now() - exchange.startedAt));
  }
}
