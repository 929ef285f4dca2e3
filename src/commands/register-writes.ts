import type { Setting, WriteStyle } from '../device/setting';
import type { UnitAccess } from '../device/unit-access';
import type { Field } from '../registers/field';
import type { RegisterImage } from '../registers/image';

/** One request that writes holding registers. */
export interface Write {
  readonly address: number;
  readonly words: readonly number[];
  readonly isMultiple: boolean;
}

export function send(access: UnitAccess, { address, words, isMultiple }: Write): Promise<void> {
  return isMultiple ? access.writeRegisters(address, words) : access.writeRegister(address, words[0] ?? 0);
}

export function addressesOf(fields: readonly Field[]): number[] {
  const slots = fields.flatMap((field) => field.slots);
  const all = slots.flatMap(({ address, count }) =>
    Array.from({ length: count }, (_, index) => address + index),
  );
  return [...new Set(all)].sort((a, b) => a - b);
}

export function addressesDiffering(fields: readonly Field[], a: RegisterImage, b: RegisterImage): number[] {
  return addressesOf(fields).filter((address) => a.word('holding', address) !== b.word('holding', address));
}

export function singleWrite(address: number, target: RegisterImage): Write {
  return { address, words: [target.word('holding', address) ?? 0], isMultiple: false };
}

/** From the first of the addresses to the last, in one request. */
export function runWrite(addresses: readonly number[], target: RegisterImage): Write {
  const address = Math.min(...addresses);
  const words = target.words({ space: 'holding', address, count: Math.max(...addresses) - address + 1 });
  if (!words) throw new RangeError('A register in the run was not read.');
  return { address, words, isMultiple: true };
}

/**
 * The requests that take these fields from what the device holds to the target.
 * @param forced those that are sent even if the device holds them
 */
export function writesFor(
  fields: readonly Setting[],
  usual: WriteStyle,
  held: RegisterImage,
  target: RegisterImage,
  forced: readonly Field[] = [],
): Write[] {
  const styles = fields.map(({ writeStyle }) => writeStyle);
  const style = styles.includes('multiple') ? 'multiple' : (styles.find(Boolean) ?? usual);
  const addresses = addressesOf(fields);
  const due = [...addressesDiffering(fields, held, target), ...addressesOf(forced)];
  const differing = addresses.filter((address) => due.includes(address));
  if (differing.length === 0) return [];
  const isIndivisible = addresses.length > 1 && fields.every(({ shape }) => shape.kind !== 'text');
  if (style === 'multiple' || (style === 'mixed' && isIndivisible)) return [runWrite(addresses, target)];
  return inValidOrder(differing, fields, held, target).map((address) => singleWrite(address, target));
}

/** The addresses in their order, but so that the fields stay valid on the way: no 31 February in between. */
export function inValidOrder(
  addresses: readonly number[],
  fields: readonly Setting[],
  held: RegisterImage,
  target: RegisterImage,
): number[] {
  const withWritten = (address: number): RegisterImage => {
    const image = held.copy();
    image.store('holding', address, singleWrite(address, target).words);
    return image;
  };
  const isValid = (image: RegisterImage): boolean =>
    fields.every((field) => field.decode(image) !== null && field.rule?.holds(image) !== false);
  const next = addresses.find((address) => isValid(withWritten(address))) ?? addresses[0];
  if (next === undefined) return [];
  const rest = addresses.filter((address) => address !== next);
  return [next, ...inValidOrder(rest, fields, withWritten(next), target)];
}
