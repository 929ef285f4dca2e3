// What differs between two JSON values, so that a page is sent only that.
import { isRecord } from '../../src/support/typed-values';

/** A run of items that the old array has, one of them changed, or a new item. */
type Piece = [from: number, count: number] | [from: number, change: Change] | { is: unknown };

export type Change =
  { is: unknown } | { members: [key: string, change: Change | null][] } | { items: Piece[] };

/** By which an item is found again after its list was sorted anew. */
function identityOf(item: unknown, index: number): unknown {
  const name = isRecord(item) ? (item.id ?? item.key ?? item.path) : undefined;
  return typeof name === 'string' ? name : index;
}

/** Undefined if they are equal. */
export function changeOf(before: unknown, after: unknown): Change | undefined {
  if (Array.isArray(before) && Array.isArray(after)) return changeOfItems(before, after);
  if (!isRecord(before) || !isRecord(after)) return before === after ? undefined : { is: after };
  const [old, now] = [new Map(Object.entries(before)), new Map(Object.entries(after))];
  const members = [...new Set([...old.keys(), ...now.keys()])].flatMap((key): [string, Change | null][] => {
    const change = changeOf(old.get(key), now.get(key));
    return change ? [[key, now.get(key) === undefined ? null : change]] : [];
  });
  return members.length > 0 ? { members } : undefined;
}

function changeOfItems(before: readonly unknown[], after: readonly unknown[]): Change | undefined {
  const places = new Map(before.map((item, index) => [identityOf(item, index), index]));
  const items: Piece[] = [];
  let run: [from: number, count: number] | undefined;
  let isSame = before.length === after.length;
  after.forEach((item, index) => {
    const identity = identityOf(item, index);
    const isInPlace = index < before.length && identityOf(before[index], index) === identity;
    const from = isInPlace ? index : places.get(identity);
    const change = from === undefined ? undefined : changeOf(before[from], item);
    isSame &&= from === index && !change;
    if (from === undefined || change) {
      run = undefined;
      items.push(from !== undefined && change ? [from, change] : { is: item });
    } else if (run && run[0] + run[1] === from) run[1]++;
    else items.push((run = [from, 1]));
  });
  return isSame ? undefined : { items };
}

/** A new value. What has not changed is shared with the old one. */
export function withChange(before: unknown, change: Change | undefined): unknown {
  if (!change) return before;
  if ('is' in change) return change.is;
  if ('items' in change) {
    const old = before as unknown[];
    return change.items.flatMap((piece) => {
      if (!Array.isArray(piece)) return [piece.is];
      const [from, what] = piece;
      return typeof what === 'number' ? old.slice(from, from + what) : [withChange(old[from], what)];
    });
  }
  const members = new Map<string, unknown>(Object.entries(before as object));
  for (const [key, inner] of change.members) {
    if (inner) members.set(key, withChange(members.get(key), inner));
    else members.delete(key);
  }
  return Object.fromEntries(members);
}
