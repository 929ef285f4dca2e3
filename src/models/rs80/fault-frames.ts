// The manual calls fault records 40 and 12 bytes long, but their fields add up to 41 and 13. Either the length
// byte leaves itself out, or the last field is not sent.
import { MAX_PDU_LENGTH, type ModbusRequest } from '../../modbus/request';
import { en } from '../../support/label';
import { ABSENT, badRecordsError, isBlank, REPLY_HEAD, vendorRequest } from '../rs-family/journal';

export const FAULT_FUNCTION = 0x20;
export const STATED_LENGTHS = { short: 12, long: 40 };
/** The length byte and the record's number. */
const RECORD_HEAD = 3;
/** With the relays, which a record of 12 bytes lacks. */
export const SHORT_CONTENT = 10;
/** Without the reserved byte, which a record of 40 bytes lacks. */
export const LONG_CONTENT = 37;

export function faultsRequest(first: number, count: number): ModbusRequest {
  const prefix = Buffer.of(FAULT_FUNCTION, 0);
  return vendorRequest(FAULT_FUNCTION, first, count, {
    prefix,
    maxLength: MAX_PDU_LENGTH,
    length: 'byteCount',
  });
}

export function splitFaults(reply: Buffer, count: number): Buffer[] {
  const data = reply.subarray(REPLY_HEAD);
  const { short, long } = STATED_LENGTHS;
  // The bytes alone cannot tell: a zero after a record may be its last field, or begin an absent record.
  const isEachOneLonger = (data.length - count * (short + 1)) % (long - short) === 0;
  const records = cut(data, count, isEachOneLonger ? 1 : 0) ?? cut(data, count, isEachOneLonger ? 0 : 1);
  if (records) return records;
  throw badRecordsError(
    en`A reply of ${data.length} bytes does not divide into ${count} fault records`
      .ru`Ответ длиной ${data.length} байт не делится на записи об авариях, которых должно быть ${count}`,
  );
}

function cut(data: Buffer, count: number, extra: number): Buffer[] | undefined {
  const records: Buffer[] = [];
  let rest = data;
  while (records.length < count && !isBlank(rest)) {
    const stated = rest.readUInt8(0);
    const length = stated + extra;
    if (!Object.values(STATED_LENGTHS).includes(stated) || length > rest.length) return undefined;
    records.push(rest.subarray(RECORD_HEAD, Math.min(length, RECORD_HEAD + LONG_CONTENT)));
    rest = rest.subarray(length);
  }
  return isBlank(rest) ? Array.from({ length: count }, (_, index) => records[index] ?? ABSENT) : undefined;
}
