import { decodeText } from '../../support/windows1251';
import type { UnitAccess } from '../../device/unit-access';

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
