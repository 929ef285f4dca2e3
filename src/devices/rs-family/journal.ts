// What the journals of the РС80 and the РС83-C, and the oscillogram slots, have in common.
import type { ModbusRequest, ReplyRule } from '../../modbus/request';
import { RegisterImage, wordsOfBytes } from '../../registers/image';
import { highByte } from '../../registers/place';
import { wallClock, type ClockField } from '../../registers/wall-clock';
import { SubstationError } from '../../support/errors';
import { joinLabels, label, type Label, type Language } from '../../support/label';
import type { TimeZone } from '../../support/time-zone';
import { packedTime } from './signalling';

/** How a list of records is read. A record's content is its bytes without its length and its number. */
export interface ListLayout {
  readonly functionCode: number;
  readonly perFrame: number;
  /** It can begin again at position 1, over its older records. */
  readonly restarts?: boolean;
  /** The manual says so. */
  readonly isNewestFirst?: boolean;
  readonly time: ClockField;
  /** @param first counted from 1 */
  request(first: number, count: number): ModbusRequest;
  /** The content of each record asked for; empty for an absent one. Throws BAD_REPLY. */
  split(reply: Buffer, count: number): Buffer[];
}

export type Row = Record<string, string | number | null>;

export interface JournalLayout<Details = object> extends ListLayout {
  decode(content: Buffer, timezone: TimeZone, language: Language): Details & { label: string };
  /** The columns of a table, the same for every record. */
  columns(details: Details): Row;
}

/** The function code and the two-byte count. */
export const REPLY_HEAD = 3;

export const recordTime = (base = 0) => wallClock({ ...packedTime(base), centisecond: highByte(base + 3) });

export function vendorRequest(code: number, first: number, second: number, reply: ReplyRule): ModbusRequest {
  return { pdu: Buffer.of(code, first >> 8, first & 0xff, second >> 8, second & 0xff), reply };
}

export function countedReply(code: number, byteCount: number): ReplyRule {
  return { prefix: Buffer.of(code, byteCount >> 8, byteCount & 0xff), maxLength: REPLY_HEAD + byteCount };
}

/** A record's content as registers from 0, so that fields can describe it. */
export function imageOf(content: Buffer, timezone: TimeZone): RegisterImage {
  const image = new RegisterImage(timezone);
  image.store('holding', 0, wordsOfBytes(Buffer.concat([content, Buffer.alloc(content.length % 2)])));
  return image;
}

export const isBlank = (bytes: Buffer): boolean => bytes.every((byte) => byte === 0);

export const ABSENT: Buffer = Buffer.alloc(0);

export const unlessBlank = (content: Buffer): Buffer => (isBlank(content) ? ABSENT : content);

export function badRecordsError(finding: string): SubstationError {
  return new SubstationError('BAD_REPLY', `${finding}. Check that the device is of this model.`);
}

/** The names of the flags that are set, for one cell of a table. */
export function namesSetIn(flags: Readonly<Record<string, boolean | null>>): string {
  return Object.keys(flags)
    .filter((name) => flags[name])
    .join(' ');
}

/** A code that the manual does not list is passed on with its number. */
export function unknownCode(code: number): { type: 'unknown'; label: Label } {
  return { type: 'unknown', label: joinLabels(label('Unknown code', 'Неизвестный код'), code) };
}
