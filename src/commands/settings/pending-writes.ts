// Earlier writes that a device does not show yet, or has not put into effect.
import { isDeepStrictEqual } from 'node:util';
import type { Device } from '../../device/device';
import type { Field } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import { addressesOf, type Write } from '../register-writes';
import type { SettingLeaf } from './catalog';
import type { Comparison } from './compare';

/** Longer than a gateway keeps a reply, in milliseconds. */
const DOUBTED_FOR = 5 * 60_000;

class SentWords extends Map<number, { word: number; at: number }> {}

/** A gateway with a cache may go on showing what the registers held before this write. */
export function noteWrite({ shared, bus }: Device, { address, words }: Write): void {
  const sent = shared.part(SentWords);
  words.forEach((word, index) => sent.set(address + index, { word, at: bus.clock.now() }));
}

export function noteShown({ shared }: Device, fields: readonly Field[]): void {
  for (const address of addressesOf(fields)) shared.part(SentWords).delete(address);
}

/** Recent writes that no read has shown yet, including this image. By address. */
export function unseenWrites({ shared, bus }: Device, image: RegisterImage): Map<number, number> {
  const sent = shared.part(SentWords);
  for (const [address, { word, at }] of sent) {
    if (image.word('holding', address) === word || bus.clock.now() - at > DOUBTED_FOR) sent.delete(address);
  }
  return new Map([...sent].map(([address, { word }]) => [address, word]));
}

/**
 * Settings that were written but not committed, each with the value that is still in effect. The registers
 * show the new value. The next commit puts it into effect, whoever sends that commit.
 */
export class Uncommitted extends Map<SettingLeaf, unknown> {
  /** Counts them among the changes, unless the device has dropped them meanwhile. */
  addTo({ changes, held }: Comparison): void {
    for (const [leaf, from] of this) {
      const to = leaf.field.decode(held);
      if (to !== null && !changes.has(leaf) && !isDeepStrictEqual(from, to))
        changes.set(leaf, { path: leaf.path, from, to });
    }
  }
}
