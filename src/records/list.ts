import { createHash } from 'node:crypto';
import type { Priority, SendOptions } from '../bus/job';
import { Cost } from '../bus/routine';
import type { Device } from '../device/device';
import { countedBetween, seemsReset, type ListLayout } from '../device/journal';
import { ignoreRefusal } from '../modbus/exceptions';
import { sleep } from '../support/clock';
import { descentsIn, leapIn, seemsNewestFirst } from './chronology';
import { ListReader } from './list-reader';
import { SnapshotReader, type Snapshot } from './snapshot';
import { advance, contentsOf, type Change, type ListEntry, type Listing } from './listing';

const MAX_DESCENTS_WATCHED = 3;
const RECORDS_PER_CHECK = 2;
const IDLE_REQUESTS = 3;
/** An idle check with no spare request checks an extra record only once in this many checks. */
const CHECKS_PER_SWEEP = 4;
/** Milliseconds for which a record may lag behind its counter. */
const WRITING_TIME = 1000;
const MAX_READINGS = 3;
/** Bytes of a request's and a reply's PDUs, beside any record. */
const SMALL_EXCHANGE = 9;

type CountedChange = Change & { readonly counter: number | null };

/** One list of records in one device, as far as it is known. */
export class List {
  readonly device: Device;
  readonly name: string;
  readonly layout: ListLayout;
  serialNumber = 0;
  /** Undefined until the first update. */
  listing: Listing | undefined;
  /** The device's counter of records, as it stood with that listing. */
  counter: number | null = null;
  #snapshots = new SnapshotReader();
  #checks = 0;
  #swept = 0;
  #isBehind = false;
  /** Since the last update. A reading that failed is taken up again, not begun anew. */
  #hasDistrusted = false;
  /** Records of the last update that the counter had not counted yet. */
  #uncounted = 0;

  constructor(device: Device, name: string, layout: ListLayout) {
    this.device = device;
    this.name = name;
    this.layout = layout;
  }

  /** Goes on from what was known earlier. */
  resume(serialNumber: number, listing: Listing | undefined, counter: number | null): void {
    Object.assign(this, { serialNumber, listing, counter });
    this.#snapshots = new SnapshotReader(contentsOf(listing));
  }

  /** The copy gives records the same ids. Updating it does not change this list. */
  copy(): List {
    const copy = new List(this.device, this.name, this.layout);
    copy.resume(this.serialNumber, this.listing, this.counter);
    return copy;
  }

  reader(priority: Priority, signal?: AbortSignal, more?: Partial<SendOptions>): ListReader {
    const { device, layout } = this;
    return new ListReader(device, layout, { priority, signal: signal ?? device.closed, ...more });
  }

  /** The next update reads every record from the device. */
  distrust(): void {
    this.#snapshots = new SnapshotReader();
    this.#isBehind = this.#hasDistrusted = true;
  }

  /** About what `isUpToDate` will ask. */
  get usualCheck(): Cost {
    if (!this.listing) return new Cost(IDLE_REQUESTS, IDLE_REQUESTS * SMALL_EXCHANGE);
    const { entries, capacity } = this.listing;
    const isFull = entries.length === capacity;
    const records = Math.min(entries.length, isFull || this.layout.restarts ? 1 + RECORDS_PER_CHECK : 1);
    const requests = Number(this.counter !== null) + Number(!isFull) + records;
    return new Cost(requests, requests * SMALL_EXCHANGE + (records * (entries[0]?.content.length ?? 0)) / 2);
  }

  /** A few small requests: the counter, the size, the first record, and the one that an arrival would change. */
  async isUpToDate(reader: ListReader): Promise<boolean> {
    const { listing, counter } = this;
    if (!listing || this.#isBehind) return false;
    const { length } = listing.entries;
    const isFull = length === listing.capacity;
    if ((await reader.counter()) !== counter) return false;
    if (!isFull && (await reader.size()).count !== length) return false;
    if (length === 0) return true;
    const stands = async (index: number): Promise<boolean> =>
      (await reader.frame(index, index + 1).catch(ignoreRefusal))?.[0] === listing.entries[index]?.content;

    const mayOverwrite = isFull || reader.layout.restarts === true;
    const toCheck = mayOverwrite ? indexesToCheck(listing, reader) : nextInPlace(listing);
    const turn = RECORDS_PER_CHECK * this.#checks++;
    const inTurn = toCheck
      .slice(0, RECORDS_PER_CHECK)
      .map((_, at) => toCheck[(turn + at) % toCheck.length] ?? 0);
    for (const index of new Set([0, ...inTurn])) if (!(await stands(index))) return false;

    // The device may write at an unexpected position, so every record is checked in turn.
    const isKnownToShift = listing.isProven && listing.arrangement !== 'inPlace' && !reader.layout.restarts;
    const requests = Number(counter !== null) + Number(!isFull) + 1 + inTurn.length;
    const hasRoom = requests < IDLE_REQUESTS || this.#checks % CHECKS_PER_SWEEP === 0;
    if (!mayOverwrite || isKnownToShift || !hasRoom || (await stands(++this.#swept % length))) return true;
    this.distrust();
    return false;
  }

  async update(reader: ListReader): Promise<CountedChange> {
    this.#isBehind = true;
    // The serial number is part of every record id, so one refused read must not change it.
    const serialNumber = (await reader.identify()) || this.serialNumber;
    let change = await this.#read(reader);
    if (this.#fallsShort(change) && !this.#hasDistrusted) {
      await sleep(this.device.bus.clock, WRITING_TIME, reader.signal);
      this.distrust();
      change = await this.#read(reader);
    }
    const { listing, counter, arrivals } = change;
    const { layout, counter: before } = this;
    const isMissing =
      this.#fallsShort(change) && !(arrivals.length === 0 && seemsReset(layout, before, counter));
    const reason = listing.entries.length === listing.capacity ? 'overwritten' : 'missing';
    this.#uncounted = this.listing
      ? Math.max(0, arrivals.length - countedBetween(layout, before, counter))
      : 0;
    Object.assign(this, { serialNumber, listing, counter });
    this.#isBehind = this.#hasDistrusted = false;
    return { ...change, loss: isMissing ? reason : change.loss };
  }

  /** The same for a record wherever it stands in the list, and for no other record of any device. */
  idOf({ content, twin }: ListEntry): string {
    const { device, name } = this;
    const digest = createHash('sha256').update(content).digest('hex').slice(0, 16);
    const id = [device.model.id, this.serialNumber, device.unit, name, digest].join('-');
    return twin > 1 ? `${id}-${twin}` : id;
  }

  /** The list, with a counter that stood still while it was read. */
  async #read(reader: ListReader): Promise<CountedChange> {
    const before = this.listing;
    let counter = await reader.counter();
    for (let reading = 1; ; reading++) {
      const snapshot = await this.#snapshots.read(reader, (draft) => [
        ...new Set([...(before ? nextInPlace(before) : []), ...possibleRingStarts(draft, reader)]),
      ]);
      const change = advance(before, snapshot, reader);
      const counterAfter = await reader.counter();
      if (counterAfter === counter) return { ...change, counter };
      if (reading === MAX_READINGS) return { ...change, counter: null };
      // With no earlier listing, nothing would show that a record was written behind the reading.
      if (!before && change.listing.arrangement === 'inPlace') this.#snapshots = new SnapshotReader();
      counter = counterAfter;
    }
  }

  /** Whether the counter tells of records that were not found. */
  #fallsShort({ listing, arrivals, loss, counter }: CountedChange): boolean {
    const { layout, counter: before } = this;
    if (loss || typeof before !== 'number' || typeof counter !== 'number') return false;
    // A single surviving record may be an identical one written a full lap later. The counter has then
    // wrapped too.
    const beyond = countedBetween(layout, before + arrivals.length, counter);
    const hasLapped = arrivals.length === listing.capacity - 1 && beyond > 0 && beyond < arrivals.length / 2;
    return hasLapped || countedBetween(layout, before, counter) > arrivals.length + this.#uncounted;
  }
}

/** The records that an arrival would change. There are several only while the arrangement is in doubt. */
function indexesToCheck(listing: Listing, reader: ListReader): number[] {
  const contents = contentsOf(listing);
  const firstUnlike = contents.findIndex((content) => content !== contents[0]);
  const boundary = firstUnlike === -1 ? contents.length - 1 : firstUnlike;
  const isInDoubt = !listing.isProven && (listing.arrangement === 'oldestFirst' || !reader.layout.restarts);
  const toCheck = [
    ...nextInPlace(listing),
    ...(listing.arrangement === 'newestFirst' ? [boundary] : []),
    ...(listing.arrangement === 'oldestFirst' ? [firstUnlike === -1 ? boundary : boundary - 1] : []),
    ...(isInDoubt ? possibleRingStarts({ capacity: listing.capacity, contents }, reader) : []),
  ];
  return [...new Set(toCheck)].filter((index) => index > 0);
}

/** Where the next record goes if nothing shifts: into the first blank, or after the newest. */
function nextInPlace({ entries, order, arrangement }: Listing): number[] {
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
  // After the clock was set back, the newest record is dated long before the oldest, which follows it.
  return isPlainlyNewestFirst ? [] : [...descents.slice(0, MAX_DESCENTS_WATCHED), ...leapIn(times)];
}
