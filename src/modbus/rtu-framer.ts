import { rtuFrame } from './crc';
import { isStray, type Framer, type FramerEvents, type Miss } from './framer';
import { functionOf, isAnsweredByCopy, type ModbusRequest } from './request';
import { RtuSearch, type Found } from './rtu-search';

/**
 * An echo is unlearned slowly. Expecting one wrongly only leaves a write unconfirmed, but missing one would
 * confirm a write falsely.
 */
const READS_TO_UNLEARN_ECHO = 8;
/** Other bytes before a reply may be an echo that was damaged once. If they keep coming, they are a gateway's own. */
const READS_TO_TRUST_PREFIX = 3;
const NO_EVENTS: FramerEvents = { skipped: () => undefined, answeredTwice: () => undefined };

/** RTU framing for one connection. It learns from reads what the line does to frames. */
export class RtuFramer implements Framer {
  readonly hasTransactionIds = false;
  echoes: boolean | undefined;
  readonly #events: FramerEvents;
  #search: RtuSearch | undefined;
  #readsWithoutEcho = 0;
  #zeroFollows = false;
  /** The last answered request, and the first bytes that came after its reply. */
  #aftermath: { search: RtuSearch; bytes: number[] } | undefined;
  /** The last answered request, until a second reply to it is found among the bytes that answered nothing. */
  #answered: { first: RtuSearch; second?: RtuSearch } | undefined;

  constructor(events: FramerEvents) {
    this.#events = events;
  }

  begin(unit: number, request: ModbusRequest): Buffer {
    if (this.#aftermath && this.#aftermath.search.request.reply.length !== 'untilSilence') {
      this.#zeroFollows = this.#aftermath.bytes[0] === 0;
    }
    this.#aftermath = undefined;
    this.#search = new RtuSearch(rtuFrame(unit, request.pdu), request, this.echoes !== false, this.#events);
    return this.#search.sent;
  }

  push(bytes: Buffer): Buffer | undefined {
    if (this.#search) return this.#finish(this.#search, this.#search.push(bytes));
    this.#unasked(bytes);
    return undefined;
  }

  silence(): Buffer | undefined {
    return this.#search && this.#finish(this.#search, this.#search.silence(this.#zeroFollows));
  }

  giveUp(): Miss {
    const search = this.#search;
    if (!search) return { kind: 'silence' };
    this.#search = undefined;
    this.#events.skipped(search.held.length);
    this.#lookForSecondReply(search.held);
    // What this unit sends from now on may be the late reply to this request.
    const first = this.#answered?.first;
    this.#answered = first && first.unit !== search.unit ? { first } : undefined;
    if (!isAnsweredByCopy(search.request) && (search.sawEcho || search.held.includes(search.sent)))
      this.#learnEcho();
    return search.explain();
  }

  #finish(search: RtuSearch, found: Found | undefined): Buffer | undefined {
    if (!found) return undefined;
    this.#search = undefined;
    if (!isAnsweredByCopy(search.request)) this.#learnFromRead(search, found.before);
    this.#events.skipped(found.before.length);
    if (found.before.length > 0) this.#lookForSecondReply(found.before);
    this.#answered = { first: search };
    this.#aftermath = { search, bytes: [] };
    if (found.after.length > 0) this.#unasked(found.after);
    return found.pdu;
  }

  #learnFromRead(search: RtuSearch, before: Buffer): void {
    if (search.sawEcho || holdsEcho(before, search.sent)) {
      this.#learnEcho();
      return;
    }
    if (search.hasOverflowed || this.echoes === false) return;
    const couldBeDamagedEcho = before.length >= search.sent.length / 2 && !before.every(isStray);
    const needed = this.echoes ? READS_TO_UNLEARN_ECHO : couldBeDamagedEcho ? READS_TO_TRUST_PREFIX : 1;
    if (++this.#readsWithoutEcho >= needed) this.echoes = false;
  }

  #learnEcho(): void {
    this.echoes = true;
    this.#readsWithoutEcho = 0;
  }

  #unasked(bytes: Buffer): void {
    this.#events.skipped(bytes.length);
    if (this.#aftermath && this.#aftermath.bytes.length < 2) {
      const { search, bytes: first } = this.#aftermath;
      first.push(...bytes.subarray(0, 2));
      // Two devices that answer at nearly the same time leave no whole second frame.
      if (first[0] === search.unit && first[1] === functionOf(search.request)) this.#answeredTwice();
    }
    this.#lookForSecondReply(bytes);
  }

  #lookForSecondReply(bytes: Buffer): void {
    if (!this.#answered) return;
    const { sent, request } = this.#answered.first;
    this.#answered.second ??= new RtuSearch(sent, request, false, NO_EVENTS);
    if (this.#answered.second.push(bytes)) this.#answeredTwice();
  }

  #answeredTwice(): void {
    if (this.#answered) this.#events.answeredTwice(this.#answered.first.unit);
    this.#answered = undefined;
  }
}

/** An adapter that switches late loses or spoils a byte of the echo. */
function holdsEcho(bytes: Buffer, sent: Buffer): boolean {
  if (bytes.length < sent.length - 1) return false;
  for (let start = -1; start <= bytes.length - sent.length + 1; start++) {
    if (sent.filter((byte, index) => bytes[start + index] !== byte).length <= 1) return true;
  }
  return false;
}
