import { canAnswer, type ModbusRequest } from '../modbus/request';
import type { Clock } from '../support/clock';

/** Milliseconds to listen for a second reply, past the time at which the first usually comes. */
const LISTENING = { short: 40, long: 400 };
/**
 * How many times in a row to wait for a second reply from one unit. After that, each kind of wait may take a
 * tenth of the time.
 */
const BURST = { short: 10, long: 4 };
/** After this many changed replies in a row, an identical reply is suspicious again. */
const CHANGES_TO_FORGET = 50;
const MAX_REMEMBERED = 256;

export interface Circumstances {
  /** The line has lately given two replies to one request. */
  readonly lineRepeats: boolean;
  /** Nobody waits for the line. */
  readonly isIdle: boolean;
  /** The read only asks whether to poll, and its reply is nearly always the same. */
  readonly isWatch: boolean;
  /** A true reply may follow a stale one by this many milliseconds. */
  readonly timeout: number;
}

interface Answer {
  readonly bytes: string;
  readonly duration: number;
  /** Counts down with each reply that differs from the one before. At 0, a repeat is unexpected. None at first. */
  readonly repeats: number | undefined;
}

/**
 * Some gateways resend a unit's previous reply before the real one. Without a transaction id, the copy fits
 * any request of the same shape. But healthy devices also give identical replies. So a copy causes a new
 * request only on a line that has already given two replies to one request. On other lines we wait for a
 * second reply, and wait longer where a stale reply would do more harm.
 */
export class RepeatGuard {
  readonly #clock: Clock;
  /** The last answer to each read. */
  readonly #answers = new Map<string, Answer>();
  #last: { request: ModbusRequest; pdu: Buffer; at: number; isDoubted: boolean } | undefined;
  readonly #spentUntil = { short: -Infinity, long: -Infinity };

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Whether a copy of the previous reply would pass for the reply to this request. */
  couldConfuse(request: ModbusRequest): boolean {
    return this.#last !== undefined && canAnswer(this.#last.pdu, request);
  }

  /** For a reply that is not in question: one to a probe, or to a write, which gets a probe first. */
  note(request: ModbusRequest, pdu: Buffer, isDoubted = false): void {
    this.#last = { request, pdu, at: this.#clock.now(), isDoubted };
  }

  /** For how many milliseconds to listen for a second reply. 0 for a reply that is not in question. */
  judge(read: ModbusRequest, pdu: Buffer, duration: number, line: Circumstances): number {
    const last = this.#last;
    const isCopy = last?.pdu.equals(pdu) === true;
    // If we accepted a stale copy last time, this may be the real reply to that earlier request.
    const mayLag =
      last?.isDoubted === true &&
      this.#clock.now() - last.at < line.timeout &&
      canAnswer(pdu, last.request) &&
      !last.request.pdu.equals(read.pdu);
    const { before, isNews } = this.#remember(read, pdu, duration);
    this.note(read, pdu, (isCopy || mayLag) && !isNews);
    if (!isCopy && !mayLag) return 0;

    const earliness = Math.max(0, (before?.duration ?? 0) - duration);
    const listen = (milliseconds: number): number => Math.min(earliness + milliseconds, line.timeout);
    if (isCopy && (isNews || before?.repeats === 0) && this.#spend('long')) return listen(LISTENING.long);
    const isCalledFor = line.lineRepeats || isNews || (isCopy && !before?.repeats && !line.isWatch);
    return isCalledFor || (isCopy && line.isIdle && this.#spend('short')) ? listen(LISTENING.short) : 0;
  }

  #remember(read: ModbusRequest, pdu: Buffer, duration: number): { before?: Answer; isNews: boolean } {
    const key = read.pdu.toString('latin1');
    const bytes = pdu.toString('latin1');
    const before = this.#answers.get(key);
    const isNews = before?.bytes !== bytes;
    const repeats = isNews ? before && Math.max(0, (before.repeats ?? 0) - 1) : CHANGES_TO_FORGET;
    this.#answers.delete(key);
    this.#answers.set(key, { bytes, duration, repeats });
    const [oldest = key] = this.#answers.keys();
    if (this.#answers.size > MAX_REMEMBERED) this.#answers.delete(oldest);
    return { before, isNews };
  }

  #spend(kind: keyof typeof LISTENING): boolean {
    const period = 10 * LISTENING[kind];
    const now = this.#clock.now();
    if (this.#spentUntil[kind] > now) return false;
    this.#spentUntil[kind] = Math.max(this.#spentUntil[kind], now - (BURST[kind] - 1) * period) + period;
    return true;
  }
}
