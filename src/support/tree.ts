import { isRecord } from './typed-values';

/** The value under these keys, or undefined. */
export function valueAt(tree: unknown, keys: readonly string[]): unknown {
  let value = tree;
  for (const key of keys) value = isRecord(value) && Object.hasOwn(value, key) ? value[key] : undefined;
  return value;
}

/** Deeper than any state or setting, and a guard against an object that contains itself. */
const MAX_DEPTH = 16;

/** The leaves of nested objects by their dotted paths. Anything but an object has none. */
export function flatten(tree: unknown, above = '', depth = 1): [path: string, value: unknown][] {
  if (!isRecord(tree)) return [];
  return Object.entries(tree).flatMap(([key, value]) =>
    isRecord(value) && depth < MAX_DEPTH
      ? flatten(value, `${above}${key}.`, depth + 1)
      : [[above + key, value]],
  );
}

/** A deep copy of plain JSON and Buffers, several times faster than `structuredClone`. */
export function copyJson<T>(value: T): T {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copyJson) as T;
  if (value instanceof Uint8Array) return Uint8Array.prototype.slice.call(value) as T;
  const copy = { ...value };
  for (const key in copy) if (typeof copy[key] === 'object') copy[key] = copyJson(copy[key]);
  return copy;
}

/** For the values of a state. One may be a list, such as the names of a mask's bits. */
export const isSameValue = (first: unknown, second: unknown): boolean =>
  first === second || (typeof first === 'object' && JSON.stringify(first) === JSON.stringify(second));

export function mapValues<K extends string, A, B>(
  record: Readonly<Record<K, A>>,
  convert: (value: A, key: K) => B,
): Record<K, B> {
  const entries = Object.entries(record) as [K, A][];
  return Object.fromEntries(entries.map(([key, value]) => [key, convert(value, key)])) as Record<K, B>;
}

type UpTo<N extends number, Seen extends unknown[] = [unknown]> = Seen['length'] extends N
  ? N
  : Seen['length'] | UpTo<N, [...Seen, unknown]>;

/** `Numbered<'di', 2>` is `'di1' | 'di2'`. */
export type Numbered<Prefix extends string, N extends number> = `${Prefix}${UpTo<N> & number}`;

/** Like things under like names: `numbered('di', 4, make)` has the keys di1 to di4. */
export function numbered<Prefix extends string, N extends number, T>(
  prefix: Prefix,
  count: N,
  make: (index: number, number: number) => T,
): Record<Numbered<Prefix, N>, T> {
  const entries = Array.from({ length: count }, (_, index) => [
    `${prefix}${index + 1}`,
    make(index, index + 1),
  ]);
  return Object.fromEntries(entries) as Record<Numbered<Prefix, N>, T>;
}
