import type { Socket } from 'node:net';
import type { Clock, Timer } from '../support/clock';
import { Greeting } from './greeting';
import type { ByteString } from './modem-id';
import { closeSocket } from './tcp-link';

/** The rest are milliseconds. An id that nothing has ended is taken after this long. */
const SETTLE = 300;
/** The same where a longer id begins like it. After this much silence, an id that fits no bus is unknown. */
const PAUSE = 1500;
/** So it is after this long, if the modem never falls silent. */
const LONGEST_GREETING = 6000;
/** Each probe is paid for, and requests find a dead connection sooner. */
export const KEEP_ALIVE_DELAY = 300_000;
/** A plain word is left out: that is more likely a heartbeat. */
const REST_OF_ID = /^(?:[-_.\d][\w.-]{0,31}|[a-z](?![ -~]))/i;

export interface CallEvents {
  /** The ids that have a bus, or had one a moment ago. */
  knownIds(call: ModemCall): readonly ByteString[];
  /** Those too that were heard and have none. */
  heardIds(): readonly ByteString[];
  identified(call: ModemCall, id: ByteString): void;
  unknown(call: ModemCall, id: ByteString): void;
  ended(call: ModemCall): void;
}

/** One connection that came in. It is sent nothing until a bus has taken it. */
export class ModemCall {
  readonly address: string;
  readonly ownAddress: string;
  readonly startedAt: number;
  /** Blank if it was taken by a bus without an id. */
  id: ByteString | undefined;
  /** What it has sent in place of a known id. */
  unknownId: ByteString | undefined;
  /** Set while a bus reads it. */
  receive: ((bytes: Buffer) => void) | undefined;
  readonly #socket: Socket;
  readonly #clock: Clock;
  readonly #events: CallEvents;
  readonly #greeting = new Greeting();
  #candidate: { id: ByteString; timer: Timer } | undefined;
  #pause: Timer | undefined;
  #deadline: Timer | undefined;
  #heardAt = -Infinity;
  /** Between two pieces. The slower they come, the longer the next is waited for. */
  #longestGap = 0;
  /** What was taken as the id, while the next bytes could still be the rest of a longer one. */
  #openId: ByteString | undefined;
  #firstSent: number | undefined;
  #isOver = false;

  constructor(socket: Socket, address: string, clock: Clock, events: CallEvents) {
    this.address = address;
    this.ownAddress = socket.localAddress ?? '';
    this.startedAt = clock.now();
    this.#socket = socket.setKeepAlive(true, KEEP_ALIVE_DELAY);
    this.#clock = clock;
    this.#events = events;
    socket.on('data', (bytes: Buffer) => this.#hear(bytes));
    // Not only on `close`, which comes a moment later: a request written in between would be lost.
    const hungUp = (): void => {
      if (this.id === undefined && !this.#isOver) this.#tellUnknown();
      void this.close();
    };
    socket.once('end', hungUp).once('close', hungUp);
  }

  write(bytes: Buffer): void {
    this.#firstSent ??= bytes[0];
    this.#socket.write(bytes);
  }

  /** Always a reset, so that nothing which was written can arrive later. */
  close(): Promise<void> {
    const closed = closeSocket(this.#socket, true);
    if (this.#isOver) return closed;
    this.#isOver = true;
    this.#stopTimers();
    this.#events.ended(this);
    return closed;
  }

  /** Closes it after so many milliseconds. Undefined keeps it open. */
  closeAfter(milliseconds: number | undefined): void {
    this.#deadline?.cancel();
    if (milliseconds !== undefined) this.#deadline = this.#clock.after(milliseconds, () => void this.close());
  }

  identifyAs(id: ByteString): void {
    this.id = id;
    this.#stopTimers();
    this.#events.identified(this, id);
  }

  /** Looks at the greeting again, after more bytes or when a bus has come. */
  review(): void {
    if (this.id !== undefined || this.#heardAt === -Infinity) return;
    const match = this.#greeting.match(this.#events.knownIds(this));
    const mayGrow = !!match && this.#greeting.mayGrow(match.id, this.#events.heardIds());
    const silence = this.#clock.now() - this.#heardAt;
    const settle = Math.min(SETTLE + 2 * this.#longestGap, PAUSE);
    const wait = mayGrow ? PAUSE - silence : match?.isEnded ? 0 : settle - silence;
    // Heartbeats must not put it off for ever.
    if (match && match.id === this.#candidate?.id && wait > 0) return;
    this.#candidate?.timer.cancel();
    this.#candidate = undefined;
    if (!match) return;
    const take = (): void => {
      if (!match.isEnded) this.#openId = match.id;
      this.identifyAs(match.id);
    };
    if (wait <= 0) take();
    else this.#candidate = { id: match.id, timer: this.#afterReading(wait, take) };
  }

  #hear(bytes: Buffer): void {
    if (this.#isOver) return;
    if (this.id !== undefined) {
      if (this.#openId && this.#continuesId(bytes, this.#openId)) void this.close();
      else this.receive?.(bytes);
      return;
    }
    const now = this.#clock.now();
    this.#greeting.add(bytes.toString('latin1'), now - this.#heardAt >= SETTLE);
    if (this.#heardAt > -Infinity) this.#longestGap = Math.max(this.#longestGap, now - this.#heardAt);
    this.#heardAt = now;
    this.#pause?.cancel();
    this.#pause = this.#afterReading(PAUSE, () => {
      this.#greeting.pause();
      this.#tellUnknown();
    });
    this.review();
    if (now - this.startedAt >= LONGEST_GREETING) this.#tellUnknown();
  }

  /** The rest of an id comes before any reply, however late it is. So no value of the wrong modem is taken. */
  #continuesId(bytes: Buffer, soFar: ByteString): boolean {
    this.#openId = undefined;
    const isEarly = this.#clock.now() - this.startedAt < LONGEST_GREETING;
    // Under both framings, a reply begins as its request does.
    if (!isEarly || bytes[0] === this.#firstSent) return false;
    const sent = soFar + bytes.toString('latin1');
    const rest = REST_OF_ID.exec(sent.slice(soFar.length))?.[0];
    const isLonger = (id: ByteString): boolean => id.length > soFar.length && sent.startsWith(id);
    const id = rest ? soFar + rest : this.#events.heardIds().find(isLonger);
    if (id === undefined) return false;
    const greeting = new Greeting();
    greeting.add(id, false);
    const match = greeting.match(this.#events.knownIds(this));
    if (!match) this.#events.unknown(this, id);
    if (match?.id !== this.id) return true;
    this.#openId = id;
    return false;
  }

  #tellUnknown(): void {
    const isPending = this.id === undefined && this.unknownId === undefined && !this.#candidate;
    const id = isPending ? this.#greeting.likelyId : undefined;
    if (id !== undefined) this.#events.unknown(this, id);
  }

  /** After the process stalls, timers fire before waiting bytes are read. This one lets them be read first. */
  #afterReading(milliseconds: number, callback: () => void): Timer {
    let timer = this.#clock.after(milliseconds, () => (timer = this.#clock.after(0, callback)));
    return { cancel: () => timer.cancel() };
  }

  #stopTimers(): void {
    for (const timer of [this.#candidate?.timer, this.#pause, this.#deadline]) timer?.cancel();
  }
}
