const crc16 = require('modbus-serial/utils/crc16');

/** `bytes('01 03 00')` */
const bytes = (text) => Buffer.from(text.replace(/\s/g, ''), 'hex');

const hexOf = (buffer) =>
  [...buffer].map((byte) => byte.toString(16).toUpperCase().padStart(2, '0')).join(' ');

/** Appends the CRC, as somebody else's implementation computes it. */
function withCrc(frame) {
  const body = typeof frame === 'string' ? bytes(frame) : frame;
  const crc = crc16(body);
  return Buffer.concat([body, Buffer.of(crc & 0xff, crc >> 8)]);
}

/** The registers that these bytes fill. */
function words(text) {
  const buffer = bytes(text);
  return Array.from({ length: buffer.length / 2 }, (_, index) => buffer.readUInt16BE(2 * index));
}

module.exports = { bytes, hexOf, withCrc, words };
