// The file that a check leaves.
import { holdsBits, type Table } from '../../modbus/tables';
import type { ByteOrder } from '../../registers/byte-order';
import { bytesOfBits, bytesOfWords, wordsOfBytes } from '../../registers/image';
import type { Read } from '../../registers/read-plan';
import type { ErrorCode } from '../../support/errors';

export const CAPTURE_FORMAT = 1;

/** PDUs in hex, without unit or CRC. A refusal is a reply too. */
export type Exchange = { request: string; reply: string } | { request: string; error: ErrorCode };

export const VERDICTS = ['contradicted', 'confirmed', 'open'] as const;

export interface Finding {
  id: string;
  verdict: (typeof VERDICTS)[number];
  assumption: string;
  /** What was seen; or, while it is open, what the device must hold to show it. */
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
  findings: Finding[];
  /** What the library makes of the exchanges, by step. A step that failed holds `{ error }`. */
  readings: Record<string, unknown> & { byteOrders?: readonly ByteOrder[] };
}

export interface Capture extends Conclusions {
  capture: CaptureHeader;
  exchanges: Exchange[];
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
