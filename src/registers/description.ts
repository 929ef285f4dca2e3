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

type Values = Record<string, unknown>;
type Decoder = (image: RegisterImage, into?: Values) => Values;

const DECODERS = new WeakMap<Description, Decoder>();

/**
 * With an empty image, every value is null.
 * @param into gets the values after its own
 */
export function decode<D extends Description>(
  description: D,
  image: RegisterImage,
  into: Values = {},
): Decoded<D> {
  let decoder = DECODERS.get(description);
  if (!decoder) DECODERS.set(description, (decoder = compile(description)));
  return decoder(image, into) as Decoded<D>;
}

/** Walks the description once. */
function compile(description: Description): Decoder {
  const members = Object.entries(description).map(([key, node]) => ({
    key,
    decodePart: isField(node) ? node.decode.bind(node) : compile(node),
  }));
  // A user's table may name a row `__proto__`. Only as an own key does that take a plain value.
  const namesPrototype = Object.hasOwn(description, '__proto__');
  return (image, into = {}) => {
    if (namesPrototype) for (const { key } of members) Object.defineProperty(into, key, PLAIN_PROPERTY);
    for (const { key, decodePart } of members) into[key] = decodePart(image);
    return into;
  };
}

const PLAIN_PROPERTY = { writable: true, enumerable: true, configurable: true };
