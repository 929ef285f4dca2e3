/**
 * A value that wanders about its middle by at most `swing`. It depends on the time alone, so runs repeat.
 * @param seed sets one value apart from the others
 */
export function drift(epoch: number, middle: number, swing: number, seed: number): number {
  const seconds = epoch / 1000;
  const slow = Math.sin(seconds / (19 + seed) + 2 * seed);
  const quick = Math.sin(seconds / (1.7 + seed / 7) + 5 * seed);
  return middle + swing * (0.8 * slow + 0.2 * quick);
}
