import type { UnitAccess } from '../../device/unit-access';
import { decodeText } from '../../support/windows1251';

export const MANUFACTURER = 0x7a;
/** The manual says 32, but its own example of a menu line is longer. */
const MAX_TEXT = 64;

/** For the functions whose reply is text of no stated length. */
export async function askForText(access: UnitAccess, pdu: Buffer, isWrite = false): Promise<string> {
  const reply = { prefix: pdu.subarray(0, 1), maxLength: 1 + MAX_TEXT, length: 'untilSilence' } as const;
  return decodeText((await access.send({ pdu, reply, isWrite })).subarray(1));
}

export function readManufacturer(access: UnitAccess): Promise<string> {
  return askForText(access, Buffer.of(MANUFACTURER));
}

// The ЭС-8 format: a 16-bit number with an offset, or FF and an error code.
const ZERO = 0x8000;
const LEAST = -9999;
const FIRST_ERROR = 0xff00;

const ERRORS: Readonly<Record<number, string>> = {
  0xff: 'noValue',
  0xfe: 'shortCircuit',
  0xfd: 'openCircuit',
  0xfc: 'noContact',
  0xfb: 'unknownChannel',
  0xfa: 'underRange',
  0xf9: 'overRange',
  0xf8: 'sensorFault',
};

interface Es8Reading {
  value: number | null;
  /** `ok`, the name of an error, or the number of one that is not listed. */
  status: string | number;
}

export const es8Of = (value: number): number => ZERO + value;

function readingOf(word: number): Es8Reading {
  if (word >= FIRST_ERROR) return { value: null, status: ERRORS[word & 0xff] ?? word & 0xff };
  return word - ZERO < LEAST ? { value: null, status: 'invalid' } : { value: word - ZERO, status: 'ok' };
}

/** The manual prints the byte order both ways. The module sends only 8000, 8001 and FFxx, which tells. */
export function decodeEs8(data: Buffer): Es8Reading[] {
  const offsets = Array.from({ length: data.length / 2 }, (_, index) => 2 * index);
  const highFirst = offsets.map((offset) => data.readUInt16BE(offset));
  const lowFirst = offsets.map((offset) => data.readUInt16LE(offset));
  const fit = (words: number[]): number =>
    words.filter((word) => word === es8Of(0) || word === es8Of(1) || word >= FIRST_ERROR).length;
  return (fit(highFirst) > fit(lowFirst) ? highFirst : lowFirst).map(readingOf);
}
