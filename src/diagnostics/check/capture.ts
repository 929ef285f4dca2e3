// The file that a check leaves.
import { DeviceException, isLastingRefusal } from '../../modbus/exceptions';
import { exceptionCodeOf } from '../../modbus/request';
import { holdsBits, type Table } from '../../modbus/tables';
import type { ByteOrder } from '../../registers/byte-order';
import { bytesOfBits, bytesOfWords, wordsOfBytes } from '../../registers/image';
import type { Read } from '../../registers/read-plan';
import type { ErrorCode } from '../../support/errors';

export const CAPTURE_FORMAT = 1;

/** PDUs in hex, without unit or CRC. A refusal is a reply too. */
export type Exchange = {
  request: string;
  /** It failed again and again, while the device answered another request in between. So the line is not the cause. */
  isPersistent?: boolean;
} & ({ reply: string } | { error: ErrorCode });

export const VERDICTS = ['contradicted', 'confirmed', 'open'] as const;

export interface Finding {
  id: string;
  /** What it is about, in a few words. */
  title?: string;
  verdict: (typeof VERDICTS)[number];
  assumption: string;
  /** A sentence: what was seen; or, while it is open, why. */
  detail: string;
}

export interface CaptureHeader {
  format: number;
  model: string;
  unit: number;
  recordedAt: string;
  timezone: string;
  transport: string;
  baudRate: number;
  /** Whether names and serial numbers were kept. */
  identifying: boolean;
  /** The port or the host, only with `identifying`. */
  link?: string;
}

export interface Conclusions {
  /** The result of the whole check, for people. */
  summary?: string;
  /** False if a reply was lost, or the device did not give all that it was asked for. */
  isComplete?: boolean;
  findings: Finding[];
  /** What the library makes of the exchanges, by step. A step that failed holds `{ error }`. */
  readings: Record<string, unknown> & { byteOrders?: readonly ByteOrder[] };
}

export interface Capture extends Conclusions {
  capture: CaptureHeader;
  exchanges: Exchange[];
}

/** No reply, a damaged one or a "not now", which the line or a passing state may have caused. */
export function isLost(exchange: Exchange): boolean {
  if (exchange.isPersistent) return false;
  if ('error' in exchange) return true;
  const exception = exceptionCodeOf(Buffer.from(exchange.reply, 'hex'));
  return exception !== undefined && !isLastingRefusal(new DeviceException(0, exception));
}

const TABLES: readonly (Table | undefined)[] = [undefined, 'coil', 'discrete', 'holding', 'input'];
const READ_LENGTH = 5;

/** A standard read, as a run of registers. */
export function readOf(request: Buffer): Read | undefined {
  const space = request.length === READ_LENGTH ? TABLES[request.readUInt8(0)] : undefined;
  return space && { space, address: request.readUInt16BE(1), count: request.readUInt16BE(3) };
}

/** Undefined for all but a read that was served. */
export function wordsOf(exchange: Exchange): { read: Read; words: number[] } | undefined {
  const read = readOf(Buffer.from(exchange.request, 'hex'));
  if (!read || !('reply' in exchange) || exchange.reply.slice(0, 2) !== exchange.request.slice(0, 2))
    return undefined;
  const data = Buffer.from(exchange.reply, 'hex').subarray(2);
  const bit = (_: unknown, at: number): number => ((data[at >> 3] ?? 0) >> (at & 7)) & 1;
  return {
    read,
    words: holdsBits(read.space) ? Array.from({ length: read.count }, bit) : wordsOfBytes(data),
  };
}

export function replyOf(read: Read, words: readonly number[]): Buffer {
  const data = holdsBits(read.space) ? bytesOfBits(words) : bytesOfWords(words);
  return Buffer.concat([Buffer.of(TABLES.indexOf(read.space), data.length), data]);
}
