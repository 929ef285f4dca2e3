import { rtuFrame } from './crc';
import { isStray, type Framer, type FramerEvents, type Miss } from './framer';
import { functionOf, isAnsweredByCopy, type ModbusRequest } from './request';
import { RtuSearch, type Found } from './rtu-search';

/** Wrongly expecting an echo only leaves a write unconfirmed; wrongly expecting none would confirm it falsely. */
const READS_TO_UNLEARN_ECHO = 8;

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
    if (!isAnsweredByCopy(search.request) && (search.sawEcho || search.held.includes(search.sent)))
      this.#learnEcho();
    return search.explain();
  }

  #finish(search: RtuSearch, found: Found | undefined): Buffer | undefined {
    if (!found) return undefined;
    this.#search = undefined;
    if (!isAnsweredByCopy(search.request)) this.#learnFromRead(search, found.before);
    this.#events.skipped(found.before.length);
    this.#aftermath = { search, bytes: [] };
    if (found.after.length > 0) this.#unasked(found.after);
    return found.pdu;
  }

  #learnFromRead(search: RtuSearch, before: Buffer): void {
    if (search.sawEcho || before.includes(search.sent)) {
      this.#learnEcho();
      return;
    }
    const couldBeDamagedEcho =
      search.hasOverflowed || (before.length >= search.sent.length / 2 && !before.every(isStray));
    if (couldBeDamagedEcho) return;
    if (this.echoes === undefined || ++this.#readsWithoutEcho >= READS_TO_UNLEARN_ECHO) this.echoes = false;
  }

  #learnEcho(): void {
    this.echoes = true;
    this.#readsWithoutEcho = 0;
  }

  #unasked(bytes: Buffer): void {
    this.#events.skipped(bytes.length);
    if (!this.#aftermath || this.#aftermath.bytes.length >= 2) return;
    const { search, bytes: first } = this.#aftermath;
    first.push(...bytes.subarray(0, 2));
    if (first[0] === search.unit && first[1] === functionOf(search.request))
      this.#events.answeredTwice(search.unit);
  }
}
