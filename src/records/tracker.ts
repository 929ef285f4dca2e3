import { createHash } from 'node:crypto';
import type { Priority } from '../bus/job';
import type { Device } from '../devices/device';
import type { ListLayout } from '../devices/rs-family/journal';
import { ignoreRefusal } from '../modbus/exceptions';
import { descentsIn, seemsNewestFirst } from './chronology';
import { ListReader } from './list-reader';
import { Mirror, type Snapshot } from './mirror';
import { advance, contentsOf, type Change, type Entry, type View } from './view';

export interface List {
  readonly device: Device;
  readonly name: string;
  readonly layout: ListLayout;
}

/** What is known of a list. */
export interface Sighting {
  readonly serialNumber: number;
  readonly view: View;
}

const MAX_DESCENTS_WATCHED = 3;

/** Keeps up with one list of one device. */
export class Tracker {
  readonly list: List;
  sighting: Sighting | undefined;
  #mirror: Mirror;
  #checks = 0;
  #isBehind = false;

  constructor(list: List, sighting?: Sighting) {
    this.list = list;
    this.sighting = sighting;
    this.#mirror = new Mirror(contentsOf(sighting?.view));
  }

  reader(priority: Priority, signal?: AbortSignal): ListReader {
    const { device, layout } = this.list;
    return new ListReader(device, layout, { priority, signal: signal ?? device.closed });
  }

  /** The next update reads every record from the device. */
  distrust(): void {
    this.#mirror = new Mirror();
  }

  /** Three small requests at most: the size, the first record, and the one that an arrival would change. */
  async isUpToDate(reader: ListReader): Promise<boolean> {
    const view = this.sighting?.view;
    if (!view || this.#isBehind || (await reader.size()).count !== view.entries.length) return false;
    const telltales = this.#telltales(view, reader);
    for (const index of new Set([0, telltales[this.#checks++ % telltales.length] ?? 0])) {
      const expected = view.entries[index];
      if (!expected) continue;
      const found = await reader.frame(index, index + 1).catch(ignoreRefusal);
      if (found?.[0] !== expected.content) return false;
    }
    return true;
  }

  async update(reader: ListReader): Promise<Change & Sighting> {
    this.#isBehind = true;
    // It is part of every id, so one refusal must not change it.
    const serialNumber = (await reader.identify()) || (this.sighting?.serialNumber ?? 0);
    const before = this.sighting?.view;
    const snapshot = await this.#mirror.refresh(reader, (draft) => [
      ...new Set([...(before ? nextInPlace(before) : []), ...possibleRingStarts(draft, reader)]),
    ]);
    const change = advance(before, snapshot, reader);
    this.sighting = { serialNumber, view: change.view };
    this.#isBehind = false;
    return { ...change, serialNumber };
  }

  /** The same for a record wherever it stands in the list, and for no other record of any device. */
  idOf({ content, twin }: Entry): string {
    const { device, name } = this.list;
    const digest = createHash('sha256').update(content).digest('hex').slice(0, 16);
    const id = [device.model.id, this.sighting?.serialNumber ?? 0, device.unit, name, digest].join('-');
    return twin > 1 ? `${id}-${twin}` : id;
  }

  /** More than one only while the arrangement is in doubt; they then take turns. */
  #telltales(view: View, reader: ListReader): number[] {
    const contents = contentsOf(view);
    const firstUnlike = contents.findIndex((content) => content !== contents[0]);
    const boundary = firstUnlike === -1 ? contents.length - 1 : firstUnlike;
    const telltales = [
      ...nextInPlace(view),
      ...(view.arrangement === 'newestFirst' ? [boundary] : []),
      ...(view.arrangement === 'oldestFirst' ? [firstUnlike === -1 ? boundary : boundary - 1] : []),
      ...(view.arrangement === 'oldestFirst' && !view.isProven
        ? possibleRingStarts({ capacity: view.capacity, contents }, reader)
        : []),
    ];
    return [...new Set(telltales)].filter((index) => index > 0);
  }
}

/** Where the next record goes if nothing shifts: into the first blank, or after the newest. */
function nextInPlace({ entries, order, arrangement }: View): number[] {
  const blank = entries.findIndex((entry) => !entry.content);
  if (blank !== -1) return [blank];
  return arrangement === 'inPlace' ? [((order.at(-1) ?? 0) + 1) % entries.length] : [];
}

function possibleRingStarts({ capacity, contents }: Snapshot, reader: ListReader): number[] {
  const { restarts, isNewestFirst } = reader.layout;
  if (isNewestFirst || (contents.length < capacity && !restarts)) return [];
  const times = contents.map((content) => reader.timeOf(content));
  const descents = descentsIn(times);
  const isPlainlyNewestFirst = descents.length > MAX_DESCENTS_WATCHED && seemsNewestFirst(times);
  return isPlainlyNewestFirst ? [] : descents.slice(0, MAX_DESCENTS_WATCHED);
}
