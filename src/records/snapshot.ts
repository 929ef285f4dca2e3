import type { Size } from '../device/journal';
import { DeviceException } from '../modbus/exceptions';
import { SubstationError } from '../support/errors';
import { label } from '../support/label';
import type { Content, ListReader } from './list-reader';

/** A list as it stood at one moment, by position. */
export interface Snapshot {
  readonly capacity: number;
  readonly contents: readonly Content[];
}

/** The indexes at which a list that is written in place may be written next. */
type NextWrites = (snapshot: Snapshot) => number[];

type Draft = (Content | undefined)[];

/** Frames between two heads: fewer while records keep arriving. */
const FRAMES = { first: 8, most: 32 };
/** A list of so few frames is read whole. */
const FEW_FRAMES = 3;
/** How far to look for the known records before reading everything instead. */
const SEARCH_FRAMES = 16;
const SPOILED_ROUNDS = { untilForgetting: 4, untilGivingUp: 24 };

/**
 * Takes snapshots of a device's list with few requests. It reads in rounds, and a round counts only
 * if the list stood still from its start to its end. What earlier rounds brought is kept, also past a failure.
 */
export class SnapshotReader {
  #known: Draft;

  constructor(known: readonly Content[] = []) {
    this.#known = [...known];
  }

  async read(reader: ListReader, nextWrites: NextWrites): Promise<Snapshot> {
    let head = await readHead(reader);
    for (let frames = FRAMES.first, spoiled = 0; spoiled < SPOILED_ROUNDS.untilGivingUp;) {
      const draft = await this.#round(reader, head, frames, nextWrites).catch(keepRefusal);
      const headAfter = await readHead(reader);
      if (isSameHead(head, headAfter)) {
        if (draft instanceof DeviceException) throw draft;
        this.#known = draft;
        if (isWhole(draft)) return { capacity: head.capacity, contents: draft };
        [frames, spoiled] = [Math.min(2 * frames, FRAMES.most), 0];
      } else {
        frames = 1;
        if (++spoiled === SPOILED_ROUNDS.untilForgetting) this.#known = [];
      }
      head = headAfter;
    }
    throw new SubstationError(
      'BUSY',
      label(
        'Records arrive faster than they can be read. Look for a chattering input, or raise the line’s speed.',
        'Записи появляются быстрее, чем читаются. Найдите дребезжащий вход или увеличьте скорость линии.',
      ),
    );
  }

  async #round(reader: ListReader, head: Head, frames: number, nextWrites: NextWrites): Promise<Draft> {
    const { capacity, count } = head;
    const isShort = count <= FEW_FRAMES * reader.layout.perFrame;
    const draft = await align(reader, isShort ? [] : this.#known, head);
    for (let left = isShort ? FEW_FRAMES : frames; left > 0 && !isWhole(draft); left--) {
      await readInto(draft, reader, draft.indexOf(undefined));
    }
    if (!isWhole(draft)) return draft;
    // Writing in place leaves the head as it is, so follow the writer until it is found at rest.
    for (let pass = 0; pass < count; pass++) {
      const before = draft.join();
      for (const index of nextWrites({ capacity, contents: draft })) await readAround(draft, reader, index);
      if (draft.join() === before) break;
    }
    return draft;
  }
}

/** The known records at their present positions. */
async function align(reader: ListReader, known: Draft, head: Head): Promise<Draft> {
  const lead = [...head.lead];
  let shift = shiftOf(known, head);
  let framesLeft = known.length > 0 ? SEARCH_FRAMES : 0;
  while (shift === undefined && lead.length < head.count && framesLeft-- > 0) {
    lead.push(...(await reader.frame(lead.length, head.count)));
    shift = shiftOf(known, { ...head, lead });
  }
  const unaligned = Array.from({ length: head.count }, (_, index) => lead[index]);
  if (shift === undefined) return unaligned;
  const aligned = unaligned.map((content, index) => content ?? known[index - shift]);
  // Identical records can look like a shift at one end of the list, so check the other end too.
  const last = aligned.findLastIndex((content) => content !== undefined);
  const agrees = last < lead.length || (await reader.frame(last, last + 1))[0] === aligned[last];
  return agrees ? aligned : unaligned;
}

/** Reads the run of changed records that this index lies in, if it lies in one. */
async function readAround(draft: Draft, reader: ListReader, index: number): Promise<void> {
  const { perFrame } = reader.layout;
  let [back, on] = [index, index];
  while (on < draft.length && (await readInto(draft, reader, on))) on += perFrame;
  while (on > index && back > 0 && (await readInto(draft, reader, Math.max(0, back - perFrame))))
    back -= perFrame;
}

/** Reads one frame, and tells whether it changed anything. */
async function readInto(draft: Draft, reader: ListReader, from: number): Promise<boolean> {
  const contents = await reader.frame(from, draft.length);
  const before = draft.splice(from, contents.length, ...contents);
  return before.some((content, index) => content !== contents[index]);
}

function isWhole(draft: Draft): draft is Content[] {
  return !draft.includes(undefined);
}

/** A refusal may only mean that the list was cleared meanwhile. */
function keepRefusal(error: unknown): DeviceException {
  if (error instanceof DeviceException) return error;
  throw error;
}

/**
 * The size of a list and its beginning, up to the first two records that differ. A record that arrives changes
 * the count or moves that boundary, even among records that are alike.
 */
interface Head extends Size {
  readonly lead: readonly Content[];
}

async function readHead(reader: ListReader): Promise<Head> {
  const size = await reader.size();
  const lead: Content[] = [];
  try {
    while (lead.length < size.count && new Set(lead).size < 2) {
      lead.push(...(await reader.frame(lead.length, size.count)));
    }
  } catch (error) {
    const wasCleared = error instanceof DeviceException && (await reader.size()).count < size.count;
    if (wasCleared) return readHead(reader);
    throw error;
  }
  return { ...size, lead };
}

function isSameHead(a: Head, b: Head): boolean {
  return a.count === b.count && a.lead.join() === b.lead.join();
}

/**
 * By how many positions the known records have moved, judged by the list's present beginning. Undefined until
 * that beginning shows two unlike neighbours that were neighbours before.
 */
function shiftOf(
  known: readonly (Content | undefined)[],
  { capacity, count, lead }: Head,
): number | undefined {
  const growth = count - known.length;
  if (growth < 0) return undefined;
  const isFull = count === capacity;
  const upwards = Array.from({ length: isFull ? count - growth : 1 }, (_, index) => growth + index);
  const downwards = Array.from({ length: isFull ? known.length : 1 }, (_, index) => 0 - index);
  const arrivals = (shift: number): number => (shift > 0 ? shift : growth - shift);
  return [...upwards, ...downwards]
    .sort((a, b) => arrivals(a) - arrivals(b))
    .find((shift) => {
      const met = lead.flatMap((content, index) => {
        const before = known[index - shift];
        return before === undefined ? [] : [{ content, before }];
      });
      return (
        met.every(({ content, before }) => content === before) &&
        new Set(met.map(({ content }) => content)).size > 1
      );
    });
}
