import type { Field } from './field';
import type { RegisterImage } from './image';

/** Fields, nested as the payload is. */
export interface Description<Leaf extends Field = Field> {
  readonly [key: string]: Leaf | Description<Leaf>;
}

/** The payload that a description decodes to. */
export type Decoded<D> =
  D extends Field<infer T> ? T | null : { -readonly [Key in keyof D]: Decoded<D[Key]> };

export interface Leaf<F extends Field = Field> {
  readonly path: string;
  readonly keys: readonly string[];
  readonly field: F;
}

export function isField<F extends Field>(node: F | Description<F>): node is F {
  return typeof node.decode === 'function';
}

export function leavesOf<F extends Field>(
  description: Description<F>,
  above: readonly string[] = [],
): Leaf<F>[] {
  return Object.entries(description).flatMap(([key, node]) => {
    const keys = [...above, key];
    return isField(node) ? [{ path: keys.join('.'), keys, field: node }] : leavesOf(node, keys);
  });
}

export function fieldsOf(description: Description): Field[] {
  return leavesOf(description).map((leaf) => leaf.field);
}

/** With an empty image, every value is null. */
export function decode<D extends Description>(description: D, image: RegisterImage): Decoded<D> {
  const decoded: Record<string, unknown> = {};
  for (const key in description) {
    const node = description[key] as Field | Description;
    decoded[key] = isField(node) ? node.decode(image) : decode(node, image);
  }
  return decoded as Decoded<D>;
}
