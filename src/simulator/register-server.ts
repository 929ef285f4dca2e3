import { ILLEGAL_ADDRESS, ILLEGAL_VALUE } from '../modbus/exceptions';
import { MAX_READ_REGISTERS } from '../modbus/tables';
import { bytesOfWords } from '../registers/image';

/** Thrown by a handler to answer with an exception. */
export class Refusal extends Error {
  readonly exception: number;

  constructor(exception: number) {
    super(`exception ${exception}`);
    this.exception = exception;
  }
}

/** From a request's PDU to the reply's. */
export type Handler = (pdu: Buffer) => Buffer;

/** The value at an address, or undefined where the device refuses. */
export type Lookup = (address: number) => number | undefined;

const MAX_READ_BITS = 2000;

/** The two words that follow the function code in most requests. */
export function parametersOf(pdu: Buffer): [number, number] {
  if (pdu.length !== 5) throw new Refusal(ILLEGAL_VALUE);
  return [pdu.readUInt16BE(1), pdu.readUInt16BE(3)];
}

function valuesFor(pdu: Buffer, lookup: Lookup, limit: number): number[] {
  const [address, count] = parametersOf(pdu);
  if (count < 1 || count > limit) throw new Refusal(ILLEGAL_VALUE);
  return Array.from({ length: count }, (_, index) => {
    const value = lookup(address + index);
    if (value === undefined) throw new Refusal(ILLEGAL_ADDRESS);
    return value;
  });
}

const counted = (pdu: Buffer, data: Buffer): Buffer =>
  Buffer.concat([Buffer.of(pdu.readUInt8(0), data.length), data]);

/** Functions 03 and 04. */
export function serveRegisters(lookup: Lookup): Handler {
  return (pdu) => counted(pdu, bytesOfWords(valuesFor(pdu, lookup, MAX_READ_REGISTERS)));
}

/** Functions 01 and 02. */
export function serveBits(lookup: Lookup): Handler {
  return (pdu) => {
    const values = valuesFor(pdu, lookup, MAX_READ_BITS);
    const data = Buffer.alloc(Math.ceil(values.length / 8));
    values.forEach((value, index) => {
      if (value !== 0) data.writeUInt8(data.readUInt8(index >> 3) | (1 << (index & 7)), index >> 3);
    });
    return counted(pdu, data);
  };
}
