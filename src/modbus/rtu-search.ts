import { hasValidCrc } from './crc';
import { isChatter, isStray, MAX_HELD_BYTES, type FramerEvents, type Miss } from './framer';
import { isAnsweredByCopy, replyLength, type ModbusRequest } from './request';

/** More stray bytes than this, with nothing else, mean a reply at another baud rate. */
const MAX_INNOCENT_STRAYS = 4;
const FRAME_OVERHEAD = 3;

export interface Found {
  pdu: Buffer;
  /** What came before the reply, but for the echo. */
  before: Buffer;
  after: Buffer;
}

/**
 * Looks for one reply by unit, function, length and CRC, because adapters deliver frames in pieces.
 * It always finishes with the earliest possible start first, so data that look like a frame never win.
 */
export class RtuSearch {
  readonly unit: number;
  readonly request: ModbusRequest;
  readonly sent: Buffer;
  sawEcho = false;
  /** Bytes were let go, to keep memory bounded. */
  hasOverflowed = false;
  readonly #events: FramerEvents;
  readonly #mayEcho: boolean;
  #held: Buffer = Buffer.alloc(0);
  #start = 0;

  constructor(sent: Buffer, request: ModbusRequest, mayEcho: boolean, events: FramerEvents) {
    this.#events = events;
    this.unit = sent.readUInt8(0);
    this.sent = sent;
    this.request = request;
    this.#mayEcho = mayEcho;
  }

  get held(): Buffer {
    return this.#held;
  }

  push(bytes: Buffer): Found | undefined {
    this.#held = this.#held.length === 0 ? bytes : Buffer.concat([this.#held, bytes]);
    const found = this.#search(false);
    if (!found && this.#held.length > MAX_HELD_BYTES) {
      this.hasOverflowed = true;
      this.#events.skipped(this.#start);
      this.#held = Buffer.from(this.#held.subarray(this.#start));
      this.#start = 0;
    }
    return found;
  }

  /** @param zeroFollows whether this line puts a 00 after its frames: with it, the CRC fits one byte later too */
  silence(zeroFollows: boolean): Found | undefined {
    const start = this.#start;
    const found = this.#search(true, zeroFollows);
    // It may have been a mere pause.
    this.#start = start;
    return found;
  }

  explain(): Miss {
    const first = this.#held.findIndex((byte) => byte === this.unit || !isStray(byte));
    if (this.hasOverflowed) return { kind: 'garbage' };
    if (this.#held.every(isStray))
      return { kind: this.#held.length > MAX_INNOCENT_STRAYS ? 'garbage' : 'silence' };
    if (isChatter(this.#held)) return { kind: 'silence' };

    const bytes = this.#held.subarray(first);
    const unit = bytes.readUInt8(0);
    if (frameEnds(bytes).length > 0)
      return unit === this.unit ? { kind: 'mismatch' } : { kind: 'otherUnit', unit };
    const length = unit === this.unit ? replyLength(this.request, bytes.subarray(1)) : 'notOurs';
    if (length === 'notOurs') return { kind: 'garbage' };
    const isShort =
      length === 'tooEarlyToTell' || (length !== 'untilSilence' && bytes.length < length + FRAME_OVERHEAD);
    return { kind: isShort ? 'cutShort' : 'badCrc' };
  }

  #search(isSilent: boolean, zeroFollows = false): Found | undefined {
    while (this.#start < this.#held.length) {
      const verdict = this.#held[this.#start] === this.unit ? this.#judge(isSilent, zeroFollows) : 'skip';
      if (verdict === 'wait') return undefined;
      if (verdict === 'skip') this.#start++;
      else if (verdict === 'echo') this.#removeEcho();
      else return this.#take(verdict);
    }
    return undefined;
  }

  /** Returns the frame's length if the reply starts here. */
  #judge(isSilent: boolean, zeroFollows: boolean): number | 'wait' | 'skip' | 'echo' {
    const bytes = this.#held.subarray(this.#start);
    if (this.#mayEcho && !this.sawEcho) {
      const known = Math.min(bytes.length, this.sent.length);
      const isLikeSent = bytes.compare(this.sent, 0, known, 0, known) === 0;
      if (isLikeSent) return known === this.sent.length ? 'echo' : 'wait';
    }
    const length = this.#frameLength(bytes, isSilent, zeroFollows);
    if (typeof length !== 'number') return length;
    const isCopy = length === this.sent.length && this.sent.equals(bytes.subarray(0, length));
    return isCopy && !isAnsweredByCopy(this.request) ? 'echo' : length;
  }

  #frameLength(bytes: Buffer, isSilent: boolean, zeroFollows: boolean): number | 'wait' | 'skip' {
    const pduLength = replyLength(this.request, bytes.subarray(1));
    if (pduLength === 'notOurs') return 'skip';
    if (pduLength === 'tooEarlyToTell') return 'wait';
    if (pduLength !== 'untilSilence') {
      const length = pduLength + FRAME_OVERHEAD;
      if (bytes.length < length) return 'wait';
      return hasValidCrc(bytes, length) ? length : 'skip';
    }
    const longest = this.request.reply.maxLength + FRAME_OVERHEAD;
    if (!isSilent) return bytes.length > longest + MAX_INNOCENT_STRAYS ? 'skip' : 'wait';
    const ends = frameEnds(bytes).filter((end) => end <= longest);
    return (zeroFollows ? (ends.at(-2) ?? ends.at(-1)) : ends.at(-1)) ?? 'skip';
  }

  #removeEcho(): void {
    this.sawEcho = true;
    const after = this.#held.subarray(this.#start + this.sent.length);
    this.#held = Buffer.concat([this.#held.subarray(0, this.#start), after]);
  }

  #take(length: number): Found {
    const end = this.#start + length;
    return {
      pdu: this.#held.subarray(this.#start + 1, end - 2),
      before: this.#held.subarray(0, this.#start),
      after: this.#held.subarray(end),
    };
  }
}

/** The lengths, ascending, at which the CRC fits and only strays follow. */
function frameEnds(bytes: Buffer): number[] {
  const shortest = Math.max(
    bytes.findLastIndex((byte) => !isStray(byte)) + 1,
    bytes.length - MAX_INNOCENT_STRAYS - 2,
  );
  const ends = Array.from({ length: bytes.length - shortest + 1 }, (_, index) => shortest + index);
  return ends.filter((end) => hasValidCrc(bytes, end));
}
