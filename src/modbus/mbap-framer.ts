import { en } from '../support/label';
import { isChatter, isStray, MAX_HELD_BYTES, type Framer, type FramerEvents, type Miss } from './framer';
import { ReplyTail } from './reply-tail';
import { isAnsweredByCopy, MAX_PDU_LENGTH, replyLength, type ModbusRequest } from './request';

export const MBAP_HEADER_LENGTH = 7;
/** What some gateways and devices put into a reply, in place of the unit that was asked. */
const NO_UNIT = [0, 255];
/** Odd, so that every id is used. Large, so that a slightly wrong id is not mistaken for the next one. */
const ID_STRIDE = 0x9e37;
const NOTHING = Buffer.alloc(0);
let framersMade = 0;

export function mbapFrame(transactionId: number, unit: number, pdu: Uint8Array): Buffer {
  const frame = Buffer.allocUnsafe(MBAP_HEADER_LENGTH + pdu.length);
  frame.writeUInt32BE(transactionId * 0x10000, 0);
  frame.writeUInt16BE(pdu.length + 1, 4);
  frame[6] = unit;
  frame.set(pdu, MBAP_HEADER_LENGTH);
  return frame;
}

/** The length of the PDU that a header announces, unless it is no header. */
export function announcedLength(header: Buffer): number | undefined {
  const length = header.readUInt16BE(4) - 1;
  return header.readUInt16BE(2) === 0 && length >= 1 && length <= MAX_PDU_LENGTH ? length : undefined;
}

const beginsFrame = (bytes: Buffer): boolean =>
  bytes.length >= MBAP_HEADER_LENGTH && announcedLength(bytes) !== undefined;

interface Awaited {
  readonly id: number;
  readonly unit: number;
  readonly request: ModbusRequest;
  held: Buffer;
  /** Set once something other than a whole reply to an earlier request has come. */
  miss?: Miss;
}

/**
 * Modbus TCP framing. It finds a reply by its header, so that one wrong length cannot wedge the stream.
 * Some gateways give every reply transaction id 0; the bus then takes the same care as on RTU.
 */
export class MbapFramer implements Framer {
  hasTransactionIds = false;
  readonly echoes = false;
  readonly tail: ReplyTail | undefined;
  readonly #events: FramerEvents;
  /** The units that left their last request unanswered, and may still reply. */
  readonly #owing = new Set<number>();
  #transactionId = 0;
  #awaited: Awaited | undefined;
  /** The last request, if its reply had no id, with the bytes that have answered nothing since. */
  #answered: Awaited | undefined;

  /** @param isHeartbeat only for a modem that dials in */
  constructor(events: FramerEvents, isHeartbeat?: (bytes: Buffer) => boolean) {
    this.#events = events;
    this.tail = isHeartbeat && new ReplyTail(isHeartbeat);
    // Replies to an earlier framer may come on a modem's connection, so the ids must not start as its did.
    // The first id then begins with a byte that is no text, so its reply cannot pass for a modem's id.
    if (isHeartbeat) this.#transactionId = ++framersMade % 0x6000;
  }

  begin(unit: number, request: ModbusRequest): Buffer {
    const id = (this.#transactionId = (this.#transactionId + ID_STRIDE) & 0xffff || ID_STRIDE);
    this.#awaited = { id, unit, request, held: NOTHING };
    this.tail?.requestSent();
    return mbapFrame(id, unit, request.pdu);
  }

  push(bytes: Buffer): Buffer | undefined {
    const awaited = this.#awaited;
    if (!awaited) {
      this.tail?.add(bytes);
      this.#skip(bytes);
      return undefined;
    }
    awaited.held = awaited.held.length === 0 ? bytes : Buffer.concat([awaited.held, bytes]);
    const pdu = this.#finish(awaited, false, bytes.length);
    if (!pdu && awaited.held.length > MAX_HELD_BYTES) {
      const keep = MBAP_HEADER_LENGTH + MAX_PDU_LENGTH;
      this.#events.skipped(awaited.held.length - keep);
      awaited.held = Buffer.from(awaited.held.subarray(-keep));
    }
    return pdu;
  }

  silence(): Buffer | undefined {
    return this.#awaited && this.#finish(this.#awaited, true);
  }

  giveUp(): Miss {
    const awaited = this.#awaited;
    this.#awaited = undefined;
    if (!awaited) return { kind: 'silence' };
    const { held, miss, id, unit } = awaited;
    this.#owing.add(unit);
    this.#skip(held);
    // What this unit sends from now on may be the late reply to this request.
    const answered = this.#answered;
    this.#answered = answered && answered.unit !== unit ? { ...answered, held: NOTHING } : undefined;
    if (!beginsFrame(held))
      return miss ?? { kind: held.length === 0 || isChatter(held) ? 'silence' : 'garbage' };
    const [heardId, heardUnit] = [held.readUInt16BE(0), held.readUInt8(6)];
    if (heardId === 0) this.hasTransactionIds = false;
    if (miss && heardUnit === unit) return miss;
    const wrongIds = en`It has transaction id ${heardId} and unit id ${heardUnit}, where ${id} and ${unit} were sent. Check the gateway’s mode.`
      .ru`В нём номер транзакции ${heardId} и адрес ${heardUnit}, а отправлены были ${id} и ${unit}. Проверьте режим шлюза.`;
    return miss ? { ...miss, wrongIds } : { kind: 'otherUnit', unit: heardUnit, wrongIds };
  }

  #finish(awaited: Awaited, isSilent: boolean, lastPiece = Infinity): Buffer | undefined {
    const found = this.#find(awaited, isSilent);
    if (!found) return undefined;
    const { held } = awaited;
    const { start, end } = found;
    if (!awaited.request.isWrite) this.tail?.replyFound(held.subarray(end), start < held.length - lastPiece);
    this.#awaited = undefined;
    this.#owing.delete(awaited.unit);
    this.hasTransactionIds = held.readUInt16BE(start) !== 0;
    if (start > 0) this.#skip(held.subarray(0, start));
    this.#answered = this.hasTransactionIds ? undefined : { ...awaited, held: NOTHING };
    if (end < held.length) this.#skip(held.subarray(end));
    return held.subarray(start + MBAP_HEADER_LENGTH, end);
  }

  #skip(bytes: Buffer): void {
    this.#events.skipped(bytes.length);
    const answered = this.#answered;
    if (!answered) return;
    answered.held = Buffer.concat([answered.held, bytes]).subarray(-MAX_HELD_BYTES);
    if (!this.#find(answered, false)) return;
    this.#answered = undefined;
    this.#events.answeredTwice(answered.unit);
  }

  #find(awaited: Awaited, isSilent: boolean): { start: number; end: number } | undefined {
    const { held, id, unit } = awaited;
    for (let start = 0; start + 4 <= held.length; start++) {
      const head = held.readUInt32BE(start);
      const hasId = head === id * 0x10000;
      if (!hasId && (head !== 0 || this.hasTransactionIds)) continue;
      const frame = start === 0 ? held : held.subarray(start);
      // With neither id, a late reply of another unit would pass for this one's.
      const mayOmitUnit = hasId || [...this.#owing].every((other) => other === unit);
      const length = pduLength(frame, awaited, mayOmitUnit, isSilent);
      if (length === 'notOurs') {
        if (hasId) awaited.miss = { kind: 'mismatch' };
      } else if (length === 'tooEarlyToTell' || frame.length < MBAP_HEADER_LENGTH + length) {
        if (hasId || beginsFrame(frame)) awaited.miss = { kind: 'cutShort' };
        return undefined;
      } else {
        return { start, end: start + MBAP_HEADER_LENGTH + length };
      }
    }
    return undefined;
  }
}

function pduLength(
  frame: Buffer,
  { unit, request }: Awaited,
  mayOmitUnit: boolean,
  isSilent: boolean,
): number | 'notOurs' | 'tooEarlyToTell' {
  if (frame.length < MBAP_HEADER_LENGTH) return 'tooEarlyToTell';
  const announced = announcedLength(frame);
  const heard = frame.readUInt8(6);
  const isOurUnit = heard === unit || (mayOmitUnit && NO_UNIT.includes(heard));
  if (announced === undefined || !isOurUnit) return 'notOurs';
  const expected = replyLength(request, frame.subarray(MBAP_HEADER_LENGTH));
  if (expected === 'untilSilence') {
    // The reply itself cannot confirm the header's length, so check the bytes that follow it.
    if (!isSilent) return 'tooEarlyToTell';
    const rest = frame.subarray(MBAP_HEADER_LENGTH + announced);
    return announced <= request.reply.maxLength && (rest.every(isStray) || beginsFrame(rest))
      ? announced
      : 'notOurs';
  }
  if (typeof expected !== 'number' || announced === expected) return expected;
  // One device's manual prints such a reply with one byte too many announced. Every byte of it is checked.
  return announced === expected + 1 && isAnsweredByCopy(request) ? expected : 'notOurs';
}
