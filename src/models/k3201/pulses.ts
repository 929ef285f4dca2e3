import { randomUUID } from 'node:crypto';
import { Mutex } from '../../support/mutex';
import { isRecord } from '../../support/typed-values';
import type { UnitAccess } from '../../device/unit-access';
import { WORDS } from './state';

/** A read that starts at one of these clears the accumulators at the other. No other read may start there. */
export const ACCUMULATORS = [0x000c, 0x000e] as const;

const ALL = 0xffff;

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

  /** @param use gets the eight words, before any other read can add to the catchers */
  read(access: UnitAccess, use: (words: number[]) => void): Promise<void> {
    return this.#turns.run(async () => {
      const start = ACCUMULATORS[(this.side ??= 0)];
      const reply = await access.read('holding', start, WORDS.address + WORDS.count - start);
      // Only after a good reply: until then the same side is read again, and it has not been cleared.
      this.side = this.side === 0 ? 1 : 0;
      const [everHigh = 0, alwaysHigh = ALL] = reply;
      for (const catcher of this.catchers.values()) catcher.add(everHigh, alwaysHigh);
      use(reply.slice(-WORDS.count));
    });
  }
}
