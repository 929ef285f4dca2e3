import type { TimeZone } from '../support/time-zone';
import type { ByteOrder } from './byte-order';
import { maskOf, type Slot, type Space, type Span } from './place';

const BASE: Readonly<Record<Space, number>> = {
  holding: 0x00000,
  input: 0x10000,
  coil: 0x20000,
  discrete: 0x30000,
  local: 0x40000,
};

/** What is known of a device's registers, and what it takes to interpret them. */
export class RegisterImage {
  readonly timezone: TimeZone;
  /** The orders that 32-bit values may be in. A value is known only if they all agree on it. */
  byteOrders: readonly ByteOrder[];
  /** When it was read, in milliseconds since 1970. It places a clock in the hour that autumn repeats. */
  readAt: number | undefined;
  #words = new Map<number, number>();

  constructor(timezone: TimeZone, byteOrders: readonly ByteOrder[] = ['ABCD']) {
    this.timezone = timezone;
    this.byteOrders = byteOrders;
  }

  word(space: Space, address: number): number | undefined {
    return this.#words.get(BASE[space] + address);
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
    let key = BASE[space] + address;
    for (const word of words) this.#words.set(key++, word);
  }

  forget({ space, address, count }: Span): void {
    for (let index = 0; index < count; index++) this.#words.delete(BASE[space] + address + index);
  }

  /** The bits of one register that the slot covers. */
  get(slot: Slot): number | undefined {
    const word = this.word(slot.space, slot.address);
    return word === undefined ? undefined : (word & maskOf(slot)) >>> slot.shift;
  }

  /** Leaves the register's other bits as they are. */
  set(slot: Slot, value: number): void {
    const others = (this.word(slot.space, slot.address) ?? 0) & ~maskOf(slot);
    this.store(slot.space, slot.address, [others | ((value << slot.shift) & maskOf(slot))]);
  }

  copy(): RegisterImage {
    const copy = new RegisterImage(this.timezone, this.byteOrders);
    copy.readAt = this.readAt;
    copy.#words = new Map(this.#words);
    return copy;
  }
}

export function bytesOfWords(words: readonly number[]): Buffer {
  const bytes = Buffer.alloc(2 * words.length);
  words.forEach((word, index) => bytes.writeUInt16BE(word, 2 * index));
  return bytes;
}

export function wordsOfBytes(bytes: Buffer): number[] {
  return Array.from({ length: bytes.length >> 1 }, (_, index) => bytes.readUInt16BE(2 * index));
}
