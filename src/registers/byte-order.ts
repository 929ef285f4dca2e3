/** The order on the wire of a 32-bit value's bytes; A is the most significant. */
export const BYTE_ORDERS = ['ABCD', 'CDAB', 'BADC', 'DCBA'] as const;
export type ByteOrder = (typeof BYTE_ORDERS)[number];

export type WordPair = readonly [number, number];

const swapBytes = (word: number): number => ((word & 0xff) << 8) | (word >>> 8);

/** From this order to ABCD, or back: each of the four is its own inverse. */
export function reorder([first, second]: WordPair, order: ByteOrder): WordPair {
  switch (order) {
    case 'ABCD':
      return [first, second];
    case 'CDAB':
      return [second, first];
    case 'BADC':
      return [swapBytes(first), swapBytes(second)];
    case 'DCBA':
      return [swapBytes(second), swapBytes(first)];
  }
}
