// After a scale is written, the device no longer shows what the values on that scale should be. So they are
// noted first. The notes outlast the node and the bus, and with a file also the process.
import { isDeepStrictEqual } from 'node:util';
import type { Device } from '../../device/device';
import { slotsNeededBy, type Field } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import { MemoryStore, type Format, type Store } from '../../storage/store';
import { quote } from '../../support/format';
import { en } from '../../support/label';
import { mapOf, shaped, text } from '../../support/shape';
import { catalogOf, type SettingLeaf } from './catalog';
import type { SettingFault } from './request';

export interface Rescale {
  /** What the setting is to be. */
  value: unknown;
  /** The registers of its scales before the write. */
  oldScale: string;
  /** Its own registers as last seen. */
  digits: string;
}

/** By unit, and then by path. */
type Notes = Record<string, Record<string, Rescale>>;

const note = shaped({ oldScale: text, digits: text });
export const RESCALES_FORMAT: Format<Notes> = { version: 1, isValid: mapOf(mapOf(note)) };

let store: Store<Notes> = new MemoryStore();
let notes: Promise<Notes> | undefined;

/** Without it, the notes end with the process. */
export function keepRescalesIn(lasting: Store<Notes>): void {
  store = lasting;
  notes = undefined;
}

const allNotes = (): Promise<Notes> => (notes ??= store.load().then(({ data }) => data ?? {}));
const keyOf = ({ bus, unit, model }: Device): string => `${bus.linkName}, unit ${unit}, ${model.id}`;

const wordsIn = (image: RegisterImage, slots: Field['slots']): string =>
  slots.map((slot) => image.words(slot)).join();
const scaleOf = ({ uses }: Field, image: RegisterImage): string => wordsIn(image, slotsNeededBy(uses));

/** The values of one unit that a write may have left on the wrong scale. */
export class Rescales {
  readonly #device: Device;
  readonly #notes: Map<SettingLeaf, Rescale>;

  private constructor(device: Device, own: Notes[string]) {
    this.#device = device;
    const { byPath } = catalogOf(device.model);
    this.#notes = new Map(
      Object.entries(own).flatMap(([path, note]) => {
        const leaf = byPath.get(path);
        return leaf ? [[leaf, note]] : [];
      }),
    );
  }

  static async of(device: Device): Promise<Rescales> {
    return new Rescales(device, (await allNotes())[keyOf(device)] ?? {});
  }

  get leaves(): SettingLeaf[] {
    return [...this.#notes.keys()];
  }

  /** Returns the values that still have to be written. A setting that has changed since is left as it is. */
  settle(held: RegisterImage): { owed: Map<SettingLeaf, unknown>; moved: Map<SettingLeaf, SettingFault> } {
    const owed = new Map<SettingLeaf, unknown>();
    const moved = new Map<SettingLeaf, SettingFault>();
    for (const [leaf, { value, oldScale, digits }] of this.#notes) {
      const { path, field } = leaf;
      const found = field.decode(held);
      const isOpen = scaleOf(field, held) !== oldScale && !isDeepStrictEqual(found, value);
      if (isOpen && wordsIn(held, field.slots) === digits) {
        owed.set(leaf, value);
        continue;
      }
      this.#notes.delete(leaf);
      const message = en`"${path}" should have become ${quote(value)} in a change of its scale, which failed halfway. Since then it has been set to ${quote(found)}, and that value is kept.`
        .ru`После прерванной смены масштаба "${path}" должно было стать ${quote(value)}. С тех пор оно стало ${quote(found)} и так и оставлено.`;
      if (isOpen) moved.set(leaf, { path, message });
    }
    return { owed, moved };
  }

  /** Takes the device as it was before the write, and as it was last read. */
  note(leaf: SettingLeaf, value: unknown, before: RegisterImage, seen: RegisterImage): void {
    const oldScale = this.#notes.get(leaf)?.oldScale ?? scaleOf(leaf.field, before);
    this.#notes.set(leaf, { value, oldScale, digits: wordsIn(seen, leaf.field.slots) });
  }

  async clear(): Promise<void> {
    this.#notes.clear();
    await this.save();
  }

  async save(): Promise<void> {
    const all = await allNotes();
    const key = keyOf(this.#device);
    if (this.#notes.size === 0 && !(key in all)) return;
    if (this.#notes.size === 0) Reflect.deleteProperty(all, key);
    else all[key] = Object.fromEntries([...this.#notes].map(([{ path }, note]) => [path, note]));
    // A full disk does not stop the write: the notes are in memory too, and a failure's error has the values.
    await store.save(all).catch(() => undefined);
  }
}
