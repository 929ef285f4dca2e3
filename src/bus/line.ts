import type { DialIn, Link } from '../link/link';
import { ReconnectingLink, type LinkStatus } from '../link/reconnecting-link';
import type { Framer, FramerEvents, Miss } from '../modbus/framer';
import { MbapFramer } from '../modbus/mbap-framer';
import type { ModbusRequest } from '../modbus/request';
import { RtuFramer } from '../modbus/rtu-framer';
import type { Clock, Timer } from '../support/clock';
import { closedError, type SubstationError } from '../support/errors';
import type { Label } from '../support/label';
import { Notifier } from '../support/notifier';
import { DeadLinkWatch } from './dead-link-watch';
import { otherTransportAdvice, withAdvice } from './failures';
import { HangUps } from './hang-ups';
import type { CheckedBusConfig, Transport } from './config';
import { Timing } from './timing';
import type { UnitTable } from './unit-table';

/**
 * Milliseconds. A hang-up this long after a request means that the gateway timed out waiting for the unit.
 */
const PATIENT_PEER = 250;
/** After two replies to one request, the line is expected to do it again for this many milliseconds. */
const DISTRUST = 60 * 60_000;

/** `doubted`: a reply came, but it may be a stale one. `hungUp`: unlike `interrupted`, the link is still up. */
export type Outcome = { readonly duration: number } & (
  | { readonly kind: 'reply'; readonly pdu: Buffer }
  | { readonly kind: 'doubted' }
  | { readonly kind: 'miss'; readonly miss: Miss }
  | { readonly kind: 'interrupted' | 'hungUp'; readonly error: SubstationError }
);

export interface Traffic {
  readonly direction: 'sent' | 'received';
  /** Null where they could hold a password. */
  readonly bytes: Buffer | null;
}

export interface LineEvents {
  status(status: LinkStatus): void;
  /** A connection has come or gone while the link stayed up. */
  reconnected(): void;
  warning(text: Label): void;
}

export interface ExchangeEvents {
  /** For how many milliseconds to listen for a second reply, if this one may be stale. */
  judge(pdu: Buffer, duration: number): number;
  end(outcome: Outcome): void;
}

interface Exchange {
  readonly request: ModbusRequest;
  readonly events: ExchangeEvents;
  readonly startedAt: number;
  timeout: Timer;
  silence?: Timer;
  /** A reply that is accepted unless a second one follows. */
  held?: Outcome;
}

/** One request and its reply at a time, with the silences and timeouts of the wire. */
export class Line {
  readonly traffic = new Notifier<Traffic>();
  readonly timing: Timing;
  readonly watch: DeadLinkWatch;
  /** Only where we dial a peer over a network. */
  readonly hangUps: HangUps | undefined;
  readonly dialIn: DialIn | undefined;
  skippedBytes = 0;
  readonly #link: ReconnectingLink;
  readonly #clock: Clock;
  readonly #events: LineEvents;
  readonly #transport: Transport;
  readonly #newFramer: () => Framer;
  #framer: Framer;
  #exchange: Exchange | undefined;
  /** When the last byte came in, and the last second reply, on the clock's `now`. */
  #lastHeardAt = -Infinity;
  #lastRepeatAt = -Infinity;
  #hasBeenAnswered = false;
  /** An echo of a password may come late, so it stays hidden until another request has been answered. */
  #isSecretInTheAir = false;

  constructor(link: Link, config: CheckedBusConfig, clock: Clock, units: UnitTable, events: LineEvents) {
    this.timing = new Timing(config);
    this.watch = new DeadLinkWatch(units, clock);
    this.hangUps = link.isNetwork && !link.dialIn ? new HangUps(clock) : undefined;
    this.dialIn = link.dialIn;
    this.#clock = clock;
    this.#events = events;
    this.#transport = config.endpoint.transport;
    const framerEvents: FramerEvents = {
      skipped: (count) => (this.skippedBytes += count),
      answeredTwice: (unit) => {
        this.#lastRepeatAt = clock.now();
        units.get(unit).answeredTwice(clock.now());
      },
    };
    this.#newFramer = () =>
      this.isModbusTcp ? new MbapFramer(framerEvents, link.dialIn?.isHeartbeat) : new RtuFramer(framerEvents);
    this.#framer = this.#newFramer();
    this.#link = new ReconnectingLink(link, clock, {
      data: (bytes) => this.#receive(bytes),
      hungUp: (error) => this.#hungUp(error),
      warning: (text) => events.warning(text),
      connected: ({ identity }) => {
        if (identity) units.takeOver(identity);
        this.hangUps?.connected();
        this.watch.restart();
        if (this.status.state === 'up') events.reconnected();
      },
      status: (status) => {
        if (status.state !== 'up') this.#interrupt(status.state === 'down' ? status.error : closedError());
        events.status(status);
      },
    });
  }

  get status(): LinkStatus {
    return this.#link.status;
  }

  get isConnected(): boolean {
    return this.#link.isConnected;
  }

  get framing(): Pick<Framer, 'echoes' | 'hasTransactionIds'> {
    return this.#framer;
  }

  get isModbusTcp(): boolean {
    return this.#transport === 'tcp';
  }

  /** Whether a stale copy of a reply could come, and pass for a new one. */
  get mayRepeat(): boolean {
    return !this.#framer.hasTransactionIds && this.#transport !== 'simulator';
  }

  get hasRepeatedLately(): boolean {
    return this.#clock.now() - this.#lastRepeatAt < DISTRUST;
  }

  /** Until the first reply, the likeliest cause of any failure is the wrong one of the two TCP transports. */
  get transportAdvice(): Label | undefined {
    return this.#hasBeenAnswered ? undefined : otherTransportAdvice(this.#transport);
  }

  get isBusy(): boolean {
    return this.#exchange !== undefined;
  }

  /** Milliseconds until the line will have been silent for long enough. */
  get timeUntilQuiet(): number {
    return this.#lastHeardAt + this.timing.gap - this.#clock.now();
  }

  open(): void {
    this.#link.open();
  }

  /** Whether a request can go out now. If the peer has hung up, this asks for a new connection. */
  connect(): boolean {
    this.#link.wake();
    return this.#link.isConnected;
  }

  write(frame: Buffer): void {
    this.#link.write(frame);
  }

  /** Makes sure that nothing which was written can still arrive. */
  discardUnsent(): void {
    if ((this.hangUps ?? this.dialIn) && this.isConnected) this.#link.renew(true);
  }

  /** To be called after each attempt that no unit answered. */
  renewIfDead(): void {
    if (this.dialIn) {
      if (this.watch.isModemDead(this.#lastHeardAt)) this.discardUnsent();
      return;
    }
    const mayHaveVanished = (since: number): boolean => !!this.hangUps && this.#lastHeardAt <= since;
    if (!this.isConnected || !this.watch.isDead(mayHaveVanished)) return;
    // The units are reported offline. The link is reported down only if it cannot be opened again.
    this.#link.rest();
    this.#link.wake();
    this.#framer = this.#newFramer();
  }

  close(): Promise<void> {
    return this.#link.close(this.#exchange?.request.isWrite === true);
  }

  exchange(unit: number, request: ModbusRequest, timeout: number | undefined, events: ExchangeEvents): void {
    const frame = this.#framer.begin(unit, request);
    const timer = this.#after(this.timing.patience(request, timeout), () => this.#giveUp());
    this.#exchange = { request, events, startedAt: this.#clock.now(), timeout: timer };
    this.#isSecretInTheAir ||= request.isSecret === true;
    this.#link.write(frame);
    this.traffic.notify({ direction: 'sent', bytes: request.isSecret ? null : frame });
  }

  /**
   * After the process stalls, timers fire before waiting bytes are read. This timer lets them be read first.
   */
  #after(milliseconds: number, callback: () => void): Timer {
    return this.#clock.after(milliseconds, () => {
      if (this.#exchange) this.#exchange.timeout = this.#clock.after(0, callback);
    });
  }

  #receive(bytes: Buffer): void {
    this.#lastHeardAt = this.#clock.now();
    this.traffic.notify({ direction: 'received', bytes: this.#isSecretInTheAir ? null : bytes });
    // A short piece may as well be an RTU frame's CRC.
    const mayBeHeartbeat = bytes.length >= (this.isModbusTcp ? 2 : 4);
    if (mayBeHeartbeat && this.dialIn?.isHeartbeat(bytes)) return;
    const exchange = this.#exchange;
    const pdu = this.#framer.push(bytes);
    if (pdu) {
      this.#answer(pdu);
    } else if (exchange?.held) {
      if (this.#lastRepeatAt >= this.#lastHeardAt) this.#stopListening();
    } else if (exchange?.request.reply.length === 'untilSilence') {
      exchange.silence?.cancel();
      exchange.silence = this.#clock.after(this.timing.endOfFrame, () =>
        this.#answer(this.#framer.silence()),
      );
    }
  }

  get #elapsed(): number {
    return this.#clock.now() - (this.#exchange?.startedAt ?? 0);
  }

  #answer(pdu: Buffer | undefined): void {
    const exchange = this.#exchange;
    if (!pdu || !exchange) return;
    if (!exchange.request.isSecret) this.#isSecretInTheAir = false;
    this.#hasBeenAnswered = true;
    this.hangUps?.carried(exchange.startedAt);
    const duration = this.#elapsed;
    const listening = Math.max(exchange.events.judge(pdu, duration), this.#framer.tail?.wait ?? 0);
    const reply = { kind: 'reply', pdu, duration } as const;
    if (listening === 0) {
      this.#end(reply);
      return;
    }
    exchange.held = reply;
    exchange.timeout.cancel();
    exchange.timeout = this.#after(listening, () => this.#stopListening());
    if (this.#lastRepeatAt >= this.#lastHeardAt) this.#stopListening();
  }

  #stopListening(): void {
    const held = this.#exchange?.held;
    const isInDoubt = this.hasRepeatedLately || this.#framer.tail?.isSuspect;
    if (held) this.#end(isInDoubt ? { kind: 'doubted', duration: this.#elapsed } : held);
  }

  #giveUp(): void {
    this.hangUps?.carried(this.#exchange?.startedAt ?? 0);
    this.#end({ kind: 'miss', miss: this.#framer.giveUp(), duration: this.#elapsed });
  }

  #hungUp(error: SubstationError): void {
    const exchange = this.#exchange;
    const lastReply = this.#framer.silence();
    const hasTimedOut = !!exchange && this.#elapsed >= PATIENT_PEER;
    const isTurnedAway = !this.hangUps?.isExcusable(exchange?.startedAt ?? this.#clock.now());
    if (isTurnedAway && !lastReply && !hasTimedOut) {
      this.#link.fail(withAdvice(error, exchange && this.transportAdvice));
      return;
    }
    // Drop the connection first, so that any request that follows uses the next one.
    this.#link.rest();
    this.#answer(lastReply);
    this.#stopListening();
    if (this.#exchange && hasTimedOut) {
      this.#giveUp();
      return;
    }
    if (this.#exchange) {
      this.#framer.giveUp();
      this.#end({ kind: 'hungUp', error, duration: this.#elapsed });
    }
    this.hangUps?.hungUp();
    this.#events.reconnected();
  }

  #interrupt(error: SubstationError): void {
    this.#end({ kind: 'interrupted', error, duration: this.#elapsed });
    // The next connection may be through another adapter, which echoes differently.
    this.#framer = this.#newFramer();
  }

  #end(outcome: Outcome): void {
    const exchange = this.#exchange;
    if (!exchange) return;
    this.#exchange = undefined;
    exchange.timeout.cancel();
    exchange.silence?.cancel();
    exchange.events.end(outcome);
  }
}
