import { DeviceException } from '../modbus/exceptions';
import { SubstationError } from '../support/errors';
import type { Content, ListReader } from './list-reader';
import { isSameMark, readMark, shiftOf, type Mark } from './mark';

/** A list as it stood at one moment, by position. */
export interface Snapshot {
  readonly capacity: number;
  readonly contents: readonly Content[];
}

/** The indexes at which a list that is written in place may be written next. */
export type Watch = (snapshot: Snapshot) => number[];

type Draft = (Content | undefined)[];

/** Frames between two marks: fewer while records keep arriving. */
const FRAMES = { first: 8, most: 32 };
/** A list of so few frames is read whole. */
const FEW_FRAMES = 3;
/** How far to look for the known records before reading everything instead. */
const SEARCH_FRAMES = 16;
const SPOILED_ROUNDS = { untilForgetting: 4, untilGivingUp: 24 };

/**
 * A copy of a device's list, brought up to date with few requests. It is read in rounds, and a round counts only
 * if the list stood still from its start to its end. What earlier rounds brought is kept, also past a failure.
 */
export class Mirror {
  #known: Draft;

  constructor(known: readonly Content[] = []) {
    this.#known = [...known];
  }

  async refresh(reader: ListReader, watch: Watch): Promise<Snapshot> {
    let mark = await readMark(reader);
    for (let frames = FRAMES.first, spoiled = 0; spoiled < SPOILED_ROUNDS.untilGivingUp;) {
      const draft = await this.#round(reader, mark, frames, watch).catch(keepRefusal);
      const markAfter = await readMark(reader);
      if (isSameMark(mark, markAfter)) {
        if (draft instanceof DeviceException) throw draft;
        this.#known = draft;
        if (isWhole(draft)) return { capacity: mark.capacity, contents: draft };
        [frames, spoiled] = [Math.min(2 * frames, FRAMES.most), 0];
      } else {
        frames = 1;
        if (++spoiled === SPOILED_ROUNDS.untilForgetting) this.#known = [];
      }
      mark = markAfter;
    }
    throw new SubstationError(
      'BUSY',
      'Records arrive faster than they can be read. Look for a chattering input, or raise the line’s speed.',
    );
  }

  async #round(reader: ListReader, mark: Mark, frames: number, watch: Watch): Promise<Draft> {
    const { capacity, count } = mark;
    const isShort = count <= FEW_FRAMES * reader.layout.perFrame;
    const draft = await align(reader, isShort ? [] : this.#known, mark);
    for (let left = isShort ? FEW_FRAMES : frames; left > 0 && !isWhole(draft); left--) {
      await readInto(draft, reader, draft.indexOf(undefined));
    }
    if (!isWhole(draft)) return draft;
    // Writing in place leaves the mark as it is, so follow the writer until it is found at rest.
    for (let pass = 0; pass < count; pass++) {
      const before = draft.join();
      for (let index of watch({ capacity, contents: draft })) {
        while (index < count && (await readInto(draft, reader, index))) index += reader.layout.perFrame;
      }
      if (draft.join() === before) break;
    }
    return draft;
  }
}

/** The known records at their present positions. */
async function align(reader: ListReader, known: Draft, mark: Mark): Promise<Draft> {
  const lead = [...mark.lead];
  let shift = shiftOf(known, mark);
  let framesLeft = known.length > 0 ? SEARCH_FRAMES : 0;
  while (shift === undefined && lead.length < mark.count && framesLeft-- > 0) {
    lead.push(...(await reader.frame(lead.length, mark.count)));
    shift = shiftOf(known, { ...mark, lead });
  }
  const unaligned = Array.from({ length: mark.count }, (_, index) => lead[index]);
  if (shift === undefined) return unaligned;
  const aligned = unaligned.map((content, index) => content ?? known[index - shift]);
  // Records that are alike can feign a shift at one end, so the other must agree.
  const last = aligned.findLastIndex((content) => content !== undefined);
  const agrees = last < lead.length || (await reader.frame(last, last + 1))[0] === aligned[last];
  return agrees ? aligned : unaligned;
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
