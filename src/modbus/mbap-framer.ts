import { isStray, MAX_HELD_BYTES, type Framer, type FramerEvents, type Miss } from './framer';
import { isAnsweredByCopy, MAX_PDU_LENGTH, replyLength, type ModbusRequest } from './request';

export const MBAP_HEADER_LENGTH = 7;
/** The transaction id and the protocol id. */
const ID_LENGTH = 4;
/** Odd, so that every id gets its turn; large, so that an id which is slightly off is not the next one. */
const ID_STRIDE = 0x9e37;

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
  sent: Buffer;
  request: ModbusRequest;
  held: Buffer;
  /** Set once something other than a whole reply to an earlier request has come. */
  miss?: Miss;
}

/** Modbus TCP framing. It finds a reply by its header, so that one wrong length cannot wedge the stream. */
export class MbapFramer implements Framer {
  readonly hasTransactionIds = true;
  readonly echoes = false;
  readonly #events: FramerEvents;
  #transactionId = 0;
  #awaited: Awaited | undefined;

  constructor(events: FramerEvents) {
    this.#events = events;
  }

  begin(unit: number, request: ModbusRequest): Buffer {
    this.#transactionId = (this.#transactionId + ID_STRIDE) & 0xffff;
    const sent = mbapFrame(this.#transactionId, unit, request.pdu);
    this.#awaited = { sent, request, held: Buffer.alloc(0) };
    return sent;
  }

  push(bytes: Buffer): Buffer | undefined {
    const awaited = this.#awaited;
    if (!awaited) {
      this.#events.skipped(bytes.length);
      return undefined;
    }
    awaited.held = awaited.held.length === 0 ? bytes : Buffer.concat([awaited.held, bytes]);
    const pdu = this.#finish(awaited, false);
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
    const { held, miss } = this.#awaited ?? { held: Buffer.alloc(0) };
    this.#awaited = undefined;
    this.#events.skipped(held.length);
    if (miss) return miss;
    if (held.length === 0) return { kind: 'silence' };
    return beginsFrame(held) ? { kind: 'otherUnit', unit: held.readUInt8(6) } : { kind: 'garbage' };
  }

  #finish(awaited: Awaited, isSilent: boolean): Buffer | undefined {
    const pdu = find(awaited, isSilent);
    if (!pdu) return undefined;
    this.#awaited = undefined;
    this.#events.skipped(awaited.held.length - MBAP_HEADER_LENGTH - pdu.length);
    return pdu;
  }
}

function find(awaited: Awaited, isSilent: boolean): Buffer | undefined {
  const { held, sent, request } = awaited;
  const id = sent.subarray(0, ID_LENGTH);
  for (let start = held.indexOf(id); start !== -1; start = held.indexOf(id, start + 1)) {
    const frame = held.subarray(start);
    const length = pduLength(frame, sent.readUInt8(6), request, isSilent);
    if (length === 'notOurs') {
      awaited.miss = { kind: 'mismatch' };
    } else if (length === 'tooEarlyToTell' || frame.length < MBAP_HEADER_LENGTH + length) {
      awaited.miss = { kind: 'cutShort' };
      return undefined;
    } else {
      return frame.subarray(MBAP_HEADER_LENGTH, MBAP_HEADER_LENGTH + length);
    }
  }
  return undefined;
}

function pduLength(
  frame: Buffer,
  unit: number,
  request: ModbusRequest,
  isSilent: boolean,
): number | 'notOurs' | 'tooEarlyToTell' {
  if (frame.length < MBAP_HEADER_LENGTH) return 'tooEarlyToTell';
  const announced = announcedLength(frame);
  if (announced === undefined || frame[6] !== unit) return 'notOurs';
  const expected = replyLength(request, frame.subarray(MBAP_HEADER_LENGTH));
  if (expected === 'untilSilence') {
    // Nothing in the reply bears the header's length out, so what follows it must.
    if (!isSilent) return 'tooEarlyToTell';
    const rest = frame.subarray(MBAP_HEADER_LENGTH + announced);
    return announced <= request.reply.maxLength && (rest.every(isStray) || beginsFrame(rest))
      ? announced
      : 'notOurs';
  }
  if (typeof expected !== 'number' || announced === expected) return expected;
  // The Альфалог's manual prints such a reply with one byte too many announced. Every byte of it is checked.
  return announced === expected + 1 && isAnsweredByCopy(request) ? expected : 'notOurs';
}
