import type { Peer } from '../link/memory-link';
import { hasValidCrc, rtuFrame } from '../modbus/crc';
import { announcedLength, MBAP_HEADER_LENGTH, mbapFrame } from '../modbus/mbap-framer';
import type { SimulatedLine } from './simulated-line';

const MAX_RTU_FRAME = 256;
/** A request that has stood unfinished for this many milliseconds is noise. */
const STALE_AFTER = 200;
const TWO_WORD_FUNCTIONS = new Set([0x01, 0x02, 0x03, 0x04, 0x05, 0x06, 0x18, 0x20, 0x24, 0x41]);
const WRITE_MANY = 0x10;

/** The length of the request that starts these bytes. For a function of unknown length, the CRC decides. */
function rtuRequestLength(bytes: Buffer): number | 'incomplete' | 'noise' {
  if (bytes.length < 4) return 'incomplete';
  const functionCode = bytes.readUInt8(1);
  if (TWO_WORD_FUNCTIONS.has(functionCode) || functionCode === WRITE_MANY) {
    const length = functionCode === WRITE_MANY ? 9 + (bytes[6] ?? 0) : 8;
    if (bytes.length < length) return 'incomplete';
    return hasValidCrc(bytes, length) ? length : 'noise';
  }
  for (let length = Math.min(bytes.length, MAX_RTU_FRAME); length >= 4; length--) {
    if (hasValidCrc(bytes, length)) return length;
  }
  return bytes.length < MAX_RTU_FRAME ? 'incomplete' : 'noise';
}

/** The line's devices behind RTU framing. */
export function rtuServer(line: SimulatedLine): Peer {
  return (answer) => {
    let held: Buffer = Buffer.alloc(0);
    let heardAt = -Infinity;
    return (bytes) => {
      const now = line.clock.now();
      held = now - heardAt > STALE_AFTER ? bytes : Buffer.concat([held, bytes]);
      heardAt = now;
      for (let length = rtuRequestLength(held); length !== 'incomplete'; length = rtuRequestLength(held)) {
        const unit = held.readUInt8(0);
        const reply = length === 'noise' ? undefined : line.answer(unit, held.subarray(1, length - 2));
        held = held.subarray(length === 'noise' ? 1 : length);
        if (reply) answer(rtuFrame(unit, reply));
      }
    };
  };
}

/** The line's devices behind Modbus TCP framing. */
export function mbapServer(line: SimulatedLine): Peer {
  return (answer) => {
    let held: Buffer = Buffer.alloc(0);
    return (bytes) => {
      held = Buffer.concat([held, bytes]);
      while (held.length >= MBAP_HEADER_LENGTH) {
        const length = announcedLength(held);
        const end = length === undefined ? 1 : MBAP_HEADER_LENGTH + length;
        if (held.length < end) return;
        const unit = held.readUInt8(6);
        const reply =
          length === undefined ? undefined : line.answer(unit, held.subarray(MBAP_HEADER_LENGTH, end));
        if (reply) answer(mbapFrame(held.readUInt16BE(0), unit, reply));
        held = held.subarray(end);
      }
    };
  };
}
