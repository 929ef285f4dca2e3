// The buckets of one point as bytes. A value is stored as its difference from the one before, in its last digit.
import { crc16 } from '../../modbus/crc';
import { FileFailure } from '../database/protocol';
import { SECOND, type Bucket } from './bucket';

/** What a bucket has beyond one value, if it is not simply the next one, whole and with a single value. */
const [HAS_GAP, HAS_SPREAD, IS_PARTIAL] = [1, 2, 4];
const MOST_DECIMALS = 15;
/** In place of the decimals, where the values have too many digits to be whole numbers. */
const AS_DOUBLES = 99;
const LARGEST_WHOLE = 2 ** 45;
/** A mean has two more decimals than its values. */
export const MEAN_SCALE = 100;

/** The fewest decimals that write every minimum and maximum exactly, if there is such a number. */
export function decimalsOf(buckets: readonly Pick<Bucket, 'min' | 'max'>[]): number | undefined {
  let [decimals, scale, largest] = [0, 1, 0];
  for (const { min, max } of buckets) {
    largest = Math.max(largest, max, -min);
    while (Math.round(min * scale) / scale !== min || Math.round(max * scale) / scale !== max) {
      if (++decimals > MOST_DECIMALS) return undefined;
      scale *= 10;
    }
  }
  return largest * scale < LARGEST_WHOLE ? decimals : undefined;
}

/** @param buckets of one length, in time order */
export function encodeBlock(series: number, buckets: readonly Bucket[]): Buffer {
  const bytes: number[] = [];
  const whole = (value: number): void => {
    for (; value >= 128; value = Math.floor(value / 128)) bytes.push((value % 128) + 128);
    bytes.push(value);
  };
  const double = (value: number): void => {
    const written = Buffer.alloc(8);
    written.writeDoubleLE(value);
    bytes.push(...written);
  };
  const decimals = decimalsOf(buckets) ?? AS_DOUBLES;
  const [scale, isWhole] = [10 ** decimals, decimals !== AS_DOUBLES];
  whole(series);
  whole(decimals);
  let [next, before] = [0, 0];
  for (const { start, length, min, mean, max, peakAt, seconds } of buckets) {
    const hasSpread = max > min || peakAt > start;
    const flags =
      (start > next ? HAS_GAP : 0) |
      (hasSpread ? HAS_SPREAD : 0) |
      (seconds * SECOND === length ? 0 : IS_PARTIAL);
    const least = isWhole ? Math.round(min * scale) : 0;
    whole(4 * Math.abs(least - before) + (least < before ? 2 : 0) + (flags ? 1 : 0));
    if (flags) whole(flags);
    if (flags & HAS_GAP) whole((start - next) / length);
    if (flags & IS_PARTIAL) whole(seconds);
    if (!isWhole) double(min);
    if (hasSpread && !isWhole) [max, mean].forEach(double);
    if (hasSpread && isWhole) {
      whole(Math.round(max * scale) - least);
      whole(Math.max(0, Math.round((mean - min) * scale * MEAN_SCALE)));
    }
    if (hasSpread && length > SECOND) whole((peakAt - start) / SECOND);
    [next, before] = [start + length, least];
  }
  const block = Buffer.allocUnsafe(bytes.length + 2);
  block.set(bytes);
  block.writeUInt16LE(crc16(block, bytes.length), bytes.length);
  return block;
}

export const badBlock = (): Error => new FileFailure('damaged', 'a wrong checksum');

/** SQLite does not check what a row holds, so a block has its own checksum. */
export function decodeBlock(series: number, length: number, block: Buffer): Bucket[] {
  let at = 0;
  const whole = (): number => {
    let value = 0;
    for (let weight = 1; ; weight *= 128) {
      const byte = block[at++] ?? 0;
      value += (byte & 127) * weight;
      if (byte < 128) return value;
    }
  };
  const double = (): number => block.readDoubleLE((at += 8) - 8);
  if (!Buffer.isBuffer(block) || crc16(block, block.length) !== 0 || whole() !== series) throw badBlock();
  const decimals = whole();
  const [scale, isWhole] = [10 ** decimals, decimals !== AS_DOUBLES];
  const buckets: Bucket[] = [];
  for (let [start, least] = [0, 0]; at < block.length - 2; start += length) {
    const head = whole();
    least += (head % 4 >= 2 ? -1 : 1) * Math.floor(head / 4);
    const flags = head % 2 ? whole() : 0;
    if (flags & HAS_GAP) start += whole() * length;
    const seconds = flags & IS_PARTIAL ? whole() : length / SECOND;
    const min = isWhole ? least / scale : double();
    const bucket = { start, length, min, mean: min, max: min, peakAt: start, seconds };
    if (flags & HAS_SPREAD) {
      bucket.max = isWhole ? (least + whole()) / scale : double();
      bucket.mean = isWhole ? (least + whole() / MEAN_SCALE) / scale : double();
      if (length > SECOND) bucket.peakAt += whole() * SECOND;
    }
    buckets.push(bucket);
  }
  return buckets;
}

/** The blocks of several points in one row, each after its point's number and its length. */
export function joinBlocks(blocks: ReadonlyMap<number, Buffer>): Buffer {
  const parts = [...blocks].flatMap(([series, block]) => {
    const head = Buffer.allocUnsafe(7);
    head.writeUIntLE(series, 0, 3);
    head.writeUInt32LE(block.length, 3);
    return [head, block];
  });
  return Buffer.concat(parts);
}

/** @param only the one point that is wanted */
export function splitBlocks(row: Buffer, only?: number): Map<number, Buffer> {
  if (!Buffer.isBuffer(row)) throw badBlock();
  const blocks = new Map<number, Buffer>();
  for (let at = 0; at < row.length;) {
    const end = at + 7 > row.length ? Infinity : at + 7 + row.readUInt32LE(at + 3);
    if (end > row.length) throw badBlock();
    const series = row.readUIntLE(at, 3);
    if (series === (only ?? series)) blocks.set(series, row.subarray(at + 7, end));
    at = end;
  }
  return blocks;
}
