import type { ModbusRequest } from '../../modbus/request';
import { decodeText } from '../../support/windows1251';
import type { UnitAccess } from '../unit-access';

export const MANUFACTURER = 0x7a;
const MAX_TEXT = 32;

const MANUFACTURER_REQUEST: ModbusRequest = {
  pdu: Buffer.of(MANUFACTURER),
  reply: { prefix: Buffer.of(MANUFACTURER), maxLength: 1 + MAX_TEXT, length: 'untilSilence' },
};

export async function readManufacturer(access: UnitAccess): Promise<string> {
  return decodeText((await access.send(MANUFACTURER_REQUEST)).subarray(1));
}
