import type { RegisterImage } from './image';
import type { WideField } from './numbers';
/** The order on the wire of a 32-bit value's bytes; A is the most significant. */
export const BYTE_ORDERS = ['ABCD', 'CDAB', 'BADC', 'DCBA'] as const;
export type ByteOrder = (typeof BYTE_ORDERS)[number];

export type WordPair = readonly [number, number];

const swapBytes = (word: number): number => ((word & 0xff) << 8) | (word >>> 8);

/** The words of a value of any width, from this order to ABCD or back: each of the four is its own inverse. */
export function reorder<Words extends readonly number[]>(words: Words, order: ByteOrder): Words {
  const swapped = order === 'BADC' || order === 'DCBA' ? words.map(swapBytes) : words;
  return (order === 'CDAB' || order === 'DCBA' ? swapped.toReversed() : swapped) as Words;
}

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
