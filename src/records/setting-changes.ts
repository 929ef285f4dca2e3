// Which differences between two readings of the settings somebody else has made.
import { isDeepStrictEqual } from 'node:util';
import { addressesOf } from '../commands/register-writes';
import { catalogOf, type SettingLeaf } from '../commands/settings/catalog';
import { DOUBTED_FOR, type OwnWrite } from '../commands/settings/pending-writes';
import type { Device } from '../device/device';
import type { Model } from '../device/model';
import { SETTINGS } from '../device/setting';
import type { DeviceEvent } from '../polling/event-detector';
import { slotsNeededBy } from '../registers/field';
import type { RegisterImage } from '../registers/image';
import { randomId } from '../support/ids';
import { en } from '../support/label';
import { arrayOf, integer, mapOf, number, optional, orNull, shaped, text } from '../support/shape';

/** Milliseconds after a write of ours in which a gateway's cache may still show the old value. */
const SETTLING = 5000;
/** Where no serial number tells two devices apart, more changes than this at once are one event. */
const MOST_CHANGES = 20;

/** The settings as they were last read. Registers are kept, so that another release may decode them otherwise. */
export interface Baseline {
  /** By address. */
  words: Record<string, number>;
  /** Absent before the first reading. */
  serialNumber?: number | null;
  /** When the last reading began, in milliseconds since 1970. */
  readAt: number;
  /** By address: when we last wrote there, and the words that may have arrived but have not been seen. */
  written: Record<string, { at: number; words: number[] }>;
  /** With `counts`, the number of events of each point, it gives a change that is found again its earlier id. */
  series: string;
  counts: Record<string, number>;
}

export const newBaseline = (): Baseline => ({
  words: {},
  readAt: 0,
  written: {},
  series: randomId(),
  counts: {},
});

export const isBaseline = shaped<Baseline>({
  ...{ words: mapOf(integer), serialNumber: optional(orNull(number)), readAt: number },
  ...{
    written: mapOf(shaped({ at: number, words: arrayOf(integer) })),
    series: text,
    counts: mapOf(integer),
  },
});

export interface Reading {
  /** It lacks the registers that the device refuses. */
  readonly image: RegisterImage;
  readonly serialNumber: number | null;
  /** Milliseconds since 1970. */
  readonly beganAt: number;
}

export type DescribeChange = (device: Device, leaf: SettingLeaf, from: unknown, to: unknown) => string;

interface ChangeParts {
  readonly describe: DescribeChange;
  readonly send: (event: DeviceEvent, eventId: string) => void;
  readonly saveSoon: () => void;
}

export function watchedLeaves(model: Model): SettingLeaf[] {
  const except = model.settings.watch?.except ?? [];
  return catalogOf(model).leaves.filter(({ field }) => field.role !== 'gauge' && !except.includes(field));
}

/** Keeps one node's baseline, and makes events of the changes that are not ours. */
export class SettingChanges {
  readonly #device: Device;
  readonly #baseline: Baseline;
  readonly #parts: ChangeParts;
  readonly #leaves: readonly SettingLeaf[];
  readonly #addresses: readonly number[];

  constructor(device: Device, baseline: Baseline, parts: ChangeParts) {
    this.#device = device;
    this.#baseline = baseline;
    this.#parts = parts;
    this.#leaves = watchedLeaves(device.model);
    this.#addresses = addressesOf(
      this.#leaves.map(({ field }) => ({ ...field, slots: slotsNeededBy([field]) })),
    );
  }

  /** When the baseline was read, in milliseconds since 1970. */
  get readAt(): number {
    return this.#baseline.readAt;
  }

  takeWrite({ address, word, at, isShown }: OwnWrite): void {
    if (!this.#addresses.includes(address)) return;
    const { words, written } = this.#baseline;
    if (isShown) words[address] = word;
    const earlier = written[address]?.words.filter((other) => other !== word) ?? [];
    written[address] = { at, words: isShown ? [] : [...earlier, word] };
    this.#parts.saveSoon();
  }

  takeReading({ image, serialNumber, beganAt }: Reading): void {
    const baseline = this.#baseline;
    const [known, stored] = [baseline.serialNumber, JSON.stringify([baseline.words, baseline.written])];
    const [before, after] = [this.#device.newImage(), this.#device.newImage()];
    for (const address of this.#addresses) {
      const [expected, found] = this.#update(address, image.word('holding', address), beganAt);
      if (expected !== undefined) before.store('holding', address, [expected]);
      if (found !== undefined) after.store('holding', address, [found]);
    }
    Object.assign(baseline, { serialNumber, readAt: beganAt });
    if (known === serialNumber && stored === JSON.stringify([baseline.words, baseline.written])) return;
    this.#parts.saveSoon();
    if (known !== undefined) this.#compare(before, after, known);
  }

  /** Gives what the register would hold if only we had written to it, and what it does hold. */
  #update(address: number, word: number | undefined, beganAt: number): (number | undefined)[] {
    const { words, written } = this.#baseline;
    const [held, own] = [words[address], written[address]];
    // The host's clock may have been set back.
    const age = Math.abs(beganAt - (own?.at ?? -Infinity));
    const isSettling = own !== undefined && (age < SETTLING || (own.at > beganAt && age < DOUBTED_FOR));
    const ownIndex = own?.words.indexOf(word ?? NaN) ?? -1;
    if (word === undefined || (isSettling && ownIndex === -1)) return [held, held];
    own?.words.splice(0, ownIndex + 1);
    if (own && !isSettling && (own.words.length === 0 || age > DOUBTED_FOR))
      Reflect.deleteProperty(written, address);
    words[address] = word;
    return [ownIndex === -1 ? (held ?? word) : word, word];
  }

  #compare(before: RegisterImage, after: RegisterImage, known: number | null): void {
    const { serialNumber = null } = this.#baseline;
    const changes = this.#leaves
      .map((leaf) => ({ leaf, from: leaf.field.decode(before), to: leaf.field.decode(after) }))
      .filter(({ from, to }) => !isDeepStrictEqual(from, to));
    const isReplaced = known !== null && serialNumber !== null && known !== serialNumber;
    if (isReplaced || (!(known && serialNumber) && changes.length > MOST_CHANGES)) {
      const text = isReplaced
        ? en`Device replaced: serial number ${known} → ${serialNumber}. Settings that differ: ${changes.length}`
            .ru`Устройство заменено: заводской номер ${known} → ${serialNumber}. Отличается уставок: ${changes.length}`
        : en`Settings changed at once: ${changes.length}. The device may have been replaced`
            .ru`Сразу изменено уставок: ${changes.length}. Возможно, устройство заменено`;
      this.#send(SETTINGS, known, serialNumber, text[this.#device.bus.config.language]);
      return;
    }
    for (const { leaf, from, to } of changes)
      this.#send(`${SETTINGS}.${leaf.path}`, from, to, this.#parts.describe(this.#device, leaf, from, to));
  }

  #send(point: string, previous: unknown, value: unknown, label: string): void {
    const { clock, config } = this.#device.bus;
    const { series, counts } = this.#baseline;
    const count = (counts[point] = (counts[point] ?? 0) + 1);
    const timestamp = config.timezone.format(clock.epoch());
    const event = { timestamp, point, value, previous, label, severity: 'warning', active: true } as const;
    this.#parts.send(event, `${series}-${point}-${count}`);
  }
}
