import { randomUUID } from 'node:crypto';
import { Mutex } from '../../support/mutex';
import { isRecord } from '../../support/typed-values';
import type { UnitAccess } from '../../device/unit-access';
import { RegisterImage } from '../../registers/image';
import { planValues } from '../../registers/read-plan';
import { WORDS, wordsOf } from './state';

/** A read that starts at one of these clears the accumulators at the other. No other read may start there. */
export const ACCUMULATORS = [0x000c, 0x000e] as const;

const ALL = 0xffff;

/** For each side one read, unless a gateway limits its length. Only the first part starts at an accumulator. */
const PLANS = ACCUMULATORS.map((address) =>
  planValues([{ space: 'holding', address, count: 2 }, ...wordsOf(WORDS)]),
);

/** From the levels that were read, to those at the moment when the accumulators were read. */
type Backdate = (levels: number) => number;

/** What a reader leaves to the one that takes its place after a deploy or a restart. */
interface Handed {
  readonly id: string;
  readonly side: number;
  readonly levels: number | null;
  readonly everHigh: number;
  readonly alwaysHigh: number;
}

const isHanded = (value: unknown): value is Handed =>
  isRecord(value) &&
  typeof value.id === 'string' &&
  [value.side, value.levels ?? 0, value.everHigh, value.alwaysHigh].every(Number.isInteger);

/** What one reader has yet to report. */
export class PulseCatcher {
  readonly #id = randomUUID();
  readonly #reads: AccumulatorReads;
  #everHigh = 0;
  #alwaysHigh = ALL;
  #lastLevels: number | null = null;
  #expectsSuccessor = false;

  constructor(reads: AccumulatorReads, closed: AbortSignal) {
    this.#reads = reads;
    reads.catchers.set(this.#id, this);
    // Other readers keep clearing the module, so go on collecting pulses for the reader that replaces this
    // one.
    closed.addEventListener('abort', () => this.#expectsSuccessor || reads.catchers.delete(this.#id));
  }

  add(everHigh: number, alwaysHigh: number): void {
    this.#everHigh |= everHigh;
    this.#alwaysHigh &= alwaysHigh;
  }

  handOver(): Handed {
    const side = this.#reads.side ?? 0;
    return {
      id: this.#id,
      side,
      levels: this.#lastLevels,
      everHigh: this.#everHigh,
      alwaysHigh: this.#alwaysHigh,
    };
  }

  takeOver(handed: unknown): void {
    this.#expectsSuccessor = true;
    if (!isHanded(handed)) return;
    const { catchers } = this.#reads;
    const { side, levels, everHigh, alwaysHigh } = catchers.get(handed.id)?.handOver() ?? handed;
    catchers.delete(handed.id);
    this.#reads.side ??= side === 0 ? 0 : 1;
    this.#lastLevels = levels;
    this.add(everHigh, alwaysHigh);
  }

  /** The inputs that changed and changed back since the last call. */
  take(levels: number | null): number {
    const before = this.#lastLevels;
    const pulses =
      levels === null || before === null
        ? 0
        : (~before & ~levels & this.#everHigh) | (before & levels & ~this.#alwaysHigh);
    this.#everHigh = 0;
    this.#alwaysHigh = ALL;
    this.#lastLevels = levels;
    return pulses & ALL;
  }
}

/** The alternating reads of one module. All its readers share them, since each read clears for all. */
export class AccumulatorReads {
  readonly catchers = new Map<string, PulseCatcher>();
  /** To be read next. */
  side: 0 | 1 | undefined;
  readonly #turns = new Mutex();
  #lastLevels: number | undefined;

  /** @param use gets the eight words, before any other read can add to the catchers */
  read(access: UnitAccess, use: (words: number[], backdate: Backdate) => void): Promise<void> {
    return this.#turns.run(async () => {
      const side = (this.side ??= 0);
      const [address, other] = [ACCUMULATORS[side], side === 0 ? 1 : 0] as const;
      const image = new RegisterImage(access.bus.config.timezone);
      let lastStart: number = address;
      await access.load(PLANS[side] ?? [], {
        store: (space, start, words) => image.store(space, (lastStart = start), words),
      });
      const moved = lastStart === address ? 0 : await movedSinceCleared(access, ACCUMULATORS[other]);
      // Only after good replies: until then the same side is read again, and it has not been cleared.
      this.side = other;
      const [everHigh = 0, alwaysHigh = ALL] = image.words({ space: 'holding', address, count: 2 }) ?? [];
      for (const catcher of this.catchers.values()) catcher.add(everHigh, alwaysHigh);
      use(image.words(WORDS) ?? [], (levels) => {
        // An input that moved both before and after that moment is in both accumulators. It is given as
        // changed, because as a pulse it would be reported twice.
        const then = alwaysHigh | (everHigh & ~(this.#lastLevels ?? ~levels));
        return (this.#lastLevels = (levels & ~moved) | (then & moved));
      });
    });
  }
}

/** The inputs that have changed between the parts of a poll. The read starts a register early, to clear nothing. */
async function movedSinceCleared(access: UnitAccess, accumulator: number): Promise<number> {
  const [, everHigh = 0, alwaysHigh = ALL] = await access.read('holding', accumulator - 1, 3);
  return everHigh & ~alwaysHigh;
}
