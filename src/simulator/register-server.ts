import { ILLEGAL_ADDRESS, ILLEGAL_VALUE } from '../modbus/exceptions';
import { MAX_READ_REGISTERS } from '../modbus/tables';
import { bytesOfBits, bytesOfWords, wordsOfBytes } from '../registers/image';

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
  return (pdu) => counted(pdu, bytesOfBits(valuesFor(pdu, lookup, MAX_READ_BITS)));
}

/** Takes the words, or throws a Refusal. */
export type WordWriter = (address: number, words: readonly number[]) => void;

const COIL_ON = 0xff00;
const HEADER_LENGTH = 6;

/** Function 05. */
export function serveCoils(coils: ReadonlyMap<number, (isOn: boolean) => void>): Handler {
  return (pdu) => {
    const [address, value] = parametersOf(pdu);
    const operate = coils.get(address);
    if (!operate) throw new Refusal(ILLEGAL_ADDRESS);
    refuseUnless(value === 0 || value === COIL_ON);
    operate(value === COIL_ON);
    return pdu;
  };
}

/** For a coil that starts something, and whose release does nothing. */
export const onPulse =
  (act: () => void) =>
  (isOn: boolean): void =>
    isOn ? act() : undefined;

/** Function 06. */
export function serveSingleWrite(store: WordWriter): Handler {
  return (pdu) => {
    const [address, value] = parametersOf(pdu);
    store(address, [value]);
    return pdu;
  };
}

/** Function 10h. */
export function serveMultipleWrite(store: WordWriter): Handler {
  return (pdu) => {
    const head = pdu.subarray(0, HEADER_LENGTH - 1);
    const [address, count] = parametersOf(head);
    const data = pdu.subarray(HEADER_LENGTH);
    refuseUnless(count > 0 && data.length === 2 * count && pdu[HEADER_LENGTH - 1] === data.length);
    store(address, wordsOfBytes(data));
    return head;
  };
}

export function refuseUnless(isAllowed: boolean | null): void {
  if (!isAllowed) throw new Refusal(ILLEGAL_VALUE);
}
