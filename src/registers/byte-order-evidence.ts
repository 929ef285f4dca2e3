import type { ByteOrder } from './byte-order';
import type { RegisterImage } from './image';
import type { WideField } from './numbers';

/** A 32-bit value, and how to tell a sensible reading of it. */
export interface Witness {
  readonly field: WideField;
  isPlausible(value: number): boolean;
}

/**
 * The candidates under which every witness is plausible. One that makes sense under no candidate says
 * nothing, and witnesses that contradict each other leave all candidates standing.
 */
export function narrowByteOrders(
  candidates: readonly ByteOrder[],
  witnesses: readonly Witness[],
  image: RegisterImage,
): readonly ByteOrder[] {
  if (candidates.length === 1) return candidates;
  const verdicts = witnesses
    .map((witness) =>
      candidates.filter((order) => {
        const value = witness.field.decodeAs(order, image);
        return value !== null && witness.isPlausible(value);
      }),
    )
    .filter((orders) => orders.length > 0);
  const fitting = candidates.filter((order) => verdicts.every((orders) => orders.includes(order)));
  return fitting.length > 0 ? fitting : candidates;
}
