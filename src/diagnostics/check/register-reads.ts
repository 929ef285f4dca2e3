// The standard reads among the exchanges, as runs of registers.
import { holdsBits, type Table } from '../../modbus/tables';
import { bytesOfWords, wordsOfBytes } from '../../registers/image';
import type { Read } from '../../registers/read-plan';
import type { Exchange } from './capture';

const TABLES: readonly (Table | undefined)[] = [undefined, 'coil', 'discrete', 'holding', 'input'];
const READ_LENGTH = 5;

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
  const byteAt = (_: unknown, at: number): number =>
    words.slice(8 * at, 8 * at + 8).reduce((byte, bit, place) => byte | (bit << place), 0);
  const data = holdsBits(read.space)
    ? Buffer.from(Array.from({ length: Math.ceil(read.count / 8) }, byteAt))
    : bytesOfWords(words);
  return Buffer.concat([Buffer.of(TABLES.indexOf(read.space), data.length), data]);
}
