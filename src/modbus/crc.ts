const TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? (crc >>> 1) ^ 0xa001 : crc >>> 1;
  return crc;
});

export function crc16(bytes: Uint8Array, end: number): number {
  let crc = 0xffff;
  for (let index = 0; index < end; index++)
    crc = (crc >>> 8) ^ (TABLE[(crc ^ (bytes[index] ?? 0)) & 0xff] ?? 0);
  return crc;
}

/** Unit, PDU and CRC. */
export function rtuFrame(unit: number, pdu: Uint8Array): Buffer {
  const frame = Buffer.allocUnsafe(pdu.length + 3);
  frame[0] = unit;
  frame.set(pdu, 1);
  frame.writeUInt16LE(crc16(frame, pdu.length + 1), pdu.length + 1);
  return frame;
}

/** Whether the first `length` bytes are a frame that ends in its CRC. */
export function hasValidCrc(bytes: Uint8Array, length = bytes.length): boolean {
  return length >= 4 && length <= bytes.length && crc16(bytes, length) === 0;
}
