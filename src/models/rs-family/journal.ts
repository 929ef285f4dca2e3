// What the journals of the РС80 and the РС83-C, and the oscillogram slots, have in common.
import type { Column, ListLayout } from '../../device/journal';
import { fixedReply, type ModbusRequest, type ReplyRule } from '../../modbus/request';
import { highByte } from '../../registers/place';
import { wallClock } from '../../registers/wall-clock';
import { lookUp, type Words } from '../../registers/words';
import { SubstationError } from '../../support/errors';
import { en, joinLabels, label, type Label } from '../../support/label';
import { packedTime } from './signalling';

/** The function code and the two-byte count. */
export const REPLY_HEAD = 3;
const SIZE_REPLY_LENGTH = 5;

export const recordTime = (base = 0) => wallClock({ ...packedTime(base), centisecond: highByte(base + 3) });

export function vendorRequest(code: number, first: number, second: number, reply: ReplyRule): ModbusRequest {
  return { pdu: Buffer.of(code, first >> 8, first & 0xff, second >> 8, second & 0xff), reply };
}

export function countedReply(code: number, byteCount: number): ReplyRule {
  return { prefix: Buffer.of(code, byteCount >> 8, byteCount & 0xff), maxLength: REPLY_HEAD + byteCount };
}

/** Position 0 gives the size of a list. */
export const listAt = (
  functionCode: number,
): Pick<ListLayout, 'functionCode' | 'sizeRequest' | 'sizeIn'> => ({
  functionCode,
  sizeRequest: vendorRequest(functionCode, 0, 0, fixedReply([functionCode, 0], SIZE_REPLY_LENGTH)),
  sizeIn(reply) {
    const [capacity, count] = [reply.readUInt16BE(1), reply.readUInt16BE(3)];
    if (capacity > 0 && count <= capacity) return { capacity, count };
    throw badRecordsError(
      en`It claims to hold ${count} records, with room for ${capacity}`
        .ru`Устройство сообщает о числе записей ${count} при ёмкости ${capacity}`,
    );
  },
});

export const isBlank = (bytes: Buffer): boolean => bytes.every((byte) => byte === 0);

export const ABSENT: Buffer = Buffer.alloc(0);

export const unlessBlank = (content: Buffer): Buffer => (isBlank(content) ? ABSENT : content);

export function badRecordsError(finding: Label): SubstationError {
  return new SubstationError(
    'BAD_REPLY',
    en`${finding}. Check that the device is of this model.`.ru`${finding}. Проверьте модель устройства.`,
  );
}

/** The names of the flags that are set, for one cell of a table. */
export function namesSetIn(flags: Readonly<Record<string, boolean | null>>): string {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(' ');
}

const UNKNOWN_CODE = label('Unknown code', 'Неизвестный код');

/** A code that the manual does not list is passed on with its number. */
export function unknownCode(code: number): { type: 'unknown'; label: Label } {
  return { type: 'unknown', label: joinLabels(UNKNOWN_CODE, code) };
}

/** The words for the `type` of a journal's records. */
export const typeWordsOf = (kinds: Iterable<{ type: string; label: Label }>): Words => ({
  ...Object.fromEntries(Array.from(kinds, (kind) => [kind.type, kind.label])),
  unknown: UNKNOWN_CODE,
});

export const kindColumns = (types: Words): Record<'code' | 'type', Column> => ({
  code: { heading: label('Code', 'Код') },
  type: { heading: label('Type', 'Тип'), wordOf: (type) => lookUp(types, type) },
});
