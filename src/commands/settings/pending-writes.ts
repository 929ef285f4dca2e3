// Earlier writes that a device does not show yet, or has not put into effect.
import { isDeepStrictEqual } from 'node:util';
import type { Device } from '../../device/device';
import type { Field } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import { Notifier } from '../../support/notifier';
import { addressesOf, type Write } from '../register-writes';
import type { SettingLeaf } from './catalog';
import { isMoving, type Comparison } from './compare';

/** Longer than a gateway keeps a reply, in milliseconds. */
export const DOUBTED_FOR = 5 * 60_000;

class SentWords extends Map<number, { word: number; at: number }> {}

export interface OwnWrite {
  readonly address: number;
  readonly word: number;
  /** Milliseconds since 1970. */
  readonly at: number;
  /** It has been read back. Otherwise the device may or may not hold it. */
  readonly isShown: boolean;
}

/** What any user of a unit has written to its registers. */
export class OwnWrites extends Notifier<OwnWrite> {
  /** By address. */
  readonly last = new Map<number, OwnWrite>();

  override notify(write: OwnWrite): void {
    this.last.set(write.address, write);
    super.notify(write);
  }
}

/** A gateway with a cache may go on showing what the registers held before this write. */
export function noteWrite({ shared, bus }: Device, { address, words }: Write): void {
  const sent = shared.part(SentWords);
  words.forEach((word, index) => {
    sent.set(address + index, { word, at: bus.clock.now() });
    shared.part(OwnWrites).notify({ address: address + index, word, at: bus.clock.epoch(), isShown: false });
  });
}

export function noteShown({ shared, bus }: Device, fields: readonly Field[]): void {
  const [sent, own] = [shared.part(SentWords), shared.part(OwnWrites)];
  for (const address of addressesOf(fields)) {
    const word = sent.get(address)?.word;
    if (word !== undefined) own.notify({ address, word, at: bus.clock.epoch(), isShown: true });
    sent.delete(address);
  }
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
      if (to !== null && !isMoving(changes.get(leaf)) && !isDeepStrictEqual(from, to))
        changes.set(leaf, { path: leaf.path, from, to });
    }
  }
}
