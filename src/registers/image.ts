import { badInput, type SubstationError } from '../support/errors';
import { quote } from '../support/format';
import { en, type Label } from '../support/label';
import type { TimeZone } from '../support/time-zone';
import type { ByteOrder } from './byte-order';
import { maskOf, type Slot, type Space, type Span } from './place';

const SPACES: readonly Space[] = ['holding', 'input', 'coil', 'discrete', 'local'];

/** One number for a register, whatever its space. Nearly all are holding registers. */
const keyOf = (space: Space, address: number): number =>
  space === 'holding' ? address : 0x10000 * SPACES.indexOf(space) + address;

/** Registers are kept in pages, because they are read in runs. */
const PAGE = 32;
const UNKNOWN = -1;
const BLANK_PAGE: readonly number[] = Array.from({ length: PAGE }, () => UNKNOWN);

/** What is known of a device's registers, and what it takes to interpret them. */
export class RegisterImage {
  readonly timezone: TimeZone;
  /** The orders that 32-bit values may be in. A value is known only if they all agree on it. */
  byteOrders: readonly ByteOrder[];
  /**
   * When it was read, in milliseconds since 1970. Used to resolve the hour that occurs twice when summer time
   * ends. NaN if unknown.
   */
  readAt = NaN;
  #pages = new Map<number, number[]>();

  constructor(timezone: TimeZone, byteOrders: readonly ByteOrder[] = ['ABCD']) {
    this.timezone = timezone;
    this.byteOrders = byteOrders;
  }

  word(space: Space, address: number): number | undefined {
    const key = keyOf(space, address);
    const word = this.#pages.get(Math.floor(key / PAGE))?.[key % PAGE];
    return word === UNKNOWN ? undefined : word;
  }

  /** Undefined unless every one is known. */
  words({ space, address, count }: Span): number[] | undefined {
    const words: number[] = [];
    for (let index = 0; index < count; index++) {
      const word = this.word(space, address + index);
      if (word === undefined) return undefined;
      words.push(word);
    }
    return words;
  }

  store(space: Space, address: number, words: readonly number[]): void {
    let key = keyOf(space, address);
    let page: number[] | undefined;
    for (const word of words) {
      if (!page || key % PAGE === 0) page = this.#pageAt(key);
      page[key++ % PAGE] = word;
    }
  }

  forget({ space, address, count }: Span): void {
    this.store(space, address, new Array<number>(count).fill(UNKNOWN));
  }

  /** The bits of one register that the slot covers. */
  get(slot: Slot): number | undefined {
    const word = this.word(slot.space, slot.address);
    return word === undefined ? undefined : (word & maskOf(slot)) >>> slot.shift;
  }

  /** Leaves the register's other bits as they are. Throws BAD_INPUT for a value that does not fit. */
  set(slot: Slot, value: number): void {
    const others = (this.word(slot.space, slot.address) ?? 0) & ~maskOf(slot);
    this.store(slot.space, slot.address, [others | (fitting(value, 0, 2 ** slot.width - 1) << slot.shift)]);
  }

  copy(): RegisterImage {
    const copy = new RegisterImage(this.timezone, this.byteOrders);
    copy.readAt = this.readAt;
    copy.#pages = new Map([...this.#pages].map(([number, page]) => [number, [...page]]));
    return copy;
  }

  #pageAt(key: number): number[] {
    const number = Math.floor(key / PAGE);
    let page = this.#pages.get(number);
    if (!page) this.#pages.set(number, (page = BLANK_PAGE.slice()));
    return page;
  }
}

/** A truncated value would be a different one, and might look valid. */
export function fitting(counts: number, least: number, most: number): number {
  if (Number.isInteger(counts) && counts >= least && counts <= most) return counts;
  throw misfitError(
    counts,
    en`its register, which holds ${least} to ${most}`.ru`его регистр, который хранит от ${least} до ${most}`,
  );
}

export function misfitError(value: unknown, room: Label): SubstationError {
  return badInput(
    en`${quote(value)} does not fit ${room}. Send a value that does.`
      .ru`Значение ${quote(value)} не помещается в ${room}. Передайте подходящее.`,
  );
}

export function bytesOfWords(words: readonly number[]): Buffer {
  const bytes = Buffer.alloc(2 * words.length);
  words.forEach((word, index) => bytes.writeUInt16BE(word, 2 * index));
  return bytes;
}

export function wordsOfBytes(bytes: Buffer): number[] {
  return Array.from({ length: bytes.length >> 1 }, (_, index) => bytes.readUInt16BE(2 * index));
}

/** Eight to a byte, from its lowest bit. */
export function bytesOfBits(bits: readonly number[]): Buffer {
  const bytes = Buffer.alloc(Math.ceil(bits.length / 8));
  bits.forEach((bit, index) => {
    if (bit !== 0) bytes[index >> 3] = bytes.readUInt8(index >> 3) | (1 << (index & 7));
  });
  return bytes;
}
