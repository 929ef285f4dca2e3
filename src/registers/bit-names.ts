import { joinLabels, label, listOf, type Label } from '../support/label';
import { readChoice } from '../support/typed-values';
import type { NamesShape, WritableField } from './field';
import { misfitError, type RegisterImage } from './image';
import { slotOf, type Place } from './place';
import { lookUp, NONE, type Words } from './words';

/** A bit that is set although the manual calls it reserved. */
export type ReservedBit = `bit${number}`;

/** A mask as the names of the bits that are set, lowest first. */
export function bitNames<Name extends string>(
  place: Place,
  bitNumbers: Readonly<Record<Name, number>>,
  { mayBeEmpty = true, words }: { mayBeEmpty?: boolean; words?: Words<NoInfer<Name>> } = {},
): WritableField<(Name | ReservedBit)[]> {
  const shape: NamesShape = { kind: 'names', slot: slotOf(place), bitNumbers, mayBeEmpty };
  const all = namesOfAllBits(shape) as (Name | ReservedBit)[];
  const wordOfBit = (name: string): Label | string =>
    /^bit\d+$/.test(name) && !Object.hasOwn(bitNumbers, name)
      ? joinLabels(label('bit', 'бит'), name.slice('bit'.length))
      : (lookUp(words ?? {}, name) ?? name);
  return {
    shape,
    slots: [shape.slot],
    uses: [],
    decode(image) {
      const mask = image.get(shape.slot);
      return mask === undefined ? null : all.filter((_, number) => (mask >> number) & 1);
    },
    encode(names, image) {
      const unknown = names.find((name) => !all.includes(name));
      if (unknown !== undefined) throw misfitError(unknown, label('this mask', 'эту маску'));
      const mask = names.reduce((sum, name) => sum | (1 << all.indexOf(name)), 0);
      image.set(shape.slot, mask);
    },
    wordOf(names) {
      if (!Array.isArray(names)) return undefined;
      return names.length > 0 ? listOf(names.map(String).map(wordOfBit)) : NONE;
    },
  };
}

/** From a list, or from text with commas. Reserved bits stay as the device holds them. */
export function readBitNames(shape: NamesShape, input: unknown, image: RegisterImage): string[] | undefined {
  const items: unknown = typeof input === 'string' ? input.trim().split(/\s*,\s*/) : input;
  // Blank text may be an empty form field, so only an empty list clears a mask.
  if (!Array.isArray(items) || (items.length === 0 && !shape.mayBeEmpty)) return undefined;
  const all = namesOfAllBits(shape);
  const mask = image.get(shape.slot) ?? 0;
  const reserved = all.filter((name, number) => !(name in shape.bitNumbers) && (mask >> number) & 1);
  const known = [...Object.keys(shape.bitNumbers), ...reserved];
  const chosen = Array.from(items, (item) => readChoice(item, known));
  if (chosen.includes(undefined)) return undefined;
  return all.filter((name) => chosen.includes(name) || reserved.includes(name));
}

function namesOfAllBits({ slot, bitNumbers }: NamesShape): string[] {
  const names = Array.from({ length: slot.width }, (_, number) => `bit${number}`);
  for (const [name, number] of Object.entries(bitNumbers)) names[number] = name;
  return names;
}
