import type { ByteOrder } from './byte-order';
import type { RegisterImage } from './image';
import type { WideField } from './numbers';

/** A 32-bit value, and how to tell a sensible reading of it. */
export interface ByteOrderSample {
  readonly field: WideField;
  isPlausible(value: number): boolean;
}

/**
 * The candidates under which every sample is plausible. One that makes sense under no candidate says
 * nothing, and samples that contradict each other leave all candidates standing.
 */
export function narrowByteOrders(
  candidates: readonly ByteOrder[],
  samples: readonly ByteOrderSample[],
  image: RegisterImage,
): readonly ByteOrder[] {
  if (candidates.length === 1) return candidates;
  const verdicts = samples
    .map((sample) =>
      candidates.filter((order) => {
        const value = sample.field.decodeAs(order, image);
        return value !== null && sample.isPlausible(value);
      }),
    )
    .filter((orders) => orders.length > 0);
  const fitting = candidates.filter((order) => verdicts.every((orders) => orders.includes(order)));
  return fitting.length > 0 ? fitting : candidates;
}
