import type { Field } from './field';
import type { RegisterImage } from './image';
import type { Slot } from './place';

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

type Decoder = (image: RegisterImage) => Record<string, unknown>;

const DECODERS = new WeakMap<Description, Decoder>();

/** With an empty image, every value is null. */
export function decode<D extends Description>(description: D, image: RegisterImage): Decoded<D> {
  let decoder = DECODERS.get(description);
  if (!decoder) DECODERS.set(description, (decoder = compile(description)));
  return decoder(image) as Decoded<D>;
}

/** Walks the description once. Each result is a copy of one blank, which is cheaper than growing an object. */
function compile(description: Description): Decoder {
  const members = Object.entries(description).map(([key, node]) => ({
    key,
    part: isField(node) ? node : { decode: compile(node) },
  }));
  // Every key is its own, so assigning to `__proto__`, which a user's table may name, sets a plain value.
  const blank: Record<string, unknown> = Object.fromEntries(members.map(({ key }) => [key, null]));
  const decodeAll: Decoder = (image) => {
    const decoded = { ...blank };
    for (const { key, part } of members) decoded[key] = part.decode(image);
    return decoded;
  };
  const register = registerOfFlags(Object.values(description));
  return register ? onlyOnChange(register, decodeAll) : decodeAll;
}

/** The one register that these nodes are all flags of, if there is one. */
function registerOfFlags(nodes: readonly (Field | Description)[]): Slot | undefined {
  const isFlag = (node: Field | Description): node is Field =>
    isField(node) && node.shape.kind === 'flag' && node.uses.length === 0;
  if (!nodes.every(isFlag)) return undefined;
  const [first, ...others] = nodes.flatMap(({ slots }) => slots);
  return others.every(({ space, address }) => space === first?.space && address === first.address)
    ? first
    : undefined;
}

/** Most of a state is flags, which seldom change and are mostly alike in all devices of a model. */
function onlyOnChange({ space, address }: Slot, decodeAll: Decoder): Decoder {
  let last: { word: number | undefined; flags: Record<string, unknown> } | undefined;
  return (image) => {
    const word = image.word(space, address);
    if (!last || last.word !== word) last = { word, flags: decodeAll(image) };
    return { ...last.flags };
  };
}
