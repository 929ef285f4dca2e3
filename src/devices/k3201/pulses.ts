import { Mutex } from '../../support/mutex';
import type { UnitAccess } from '../unit-access';
import { WORDS } from './state';

/** A read that starts at one of these clears the accumulators at the other. No other read may start there. */
export const ACCUMULATORS = [0x000c, 0x000e] as const;

const ALL = 0xffff;

/** What one reader has yet to report. */
export class PulseCatcher {
  #everHigh = 0;
  #alwaysHigh = ALL;
  #lastLevels: number | null = null;

  add(everHigh: number, alwaysHigh: number): void {
    this.#everHigh |= everHigh;
    this.#alwaysHigh &= alwaysHigh;
  }

  /** The inputs that stand where they stood at the last call, and were elsewhere in between. */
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
  readonly catchers = new Set<PulseCatcher>();
  readonly #turns = new Mutex();
  #side: 0 | 1 = 0;

  /** @param use gets the eight words, before any other read can add to the catchers */
  read(access: UnitAccess, use: (words: number[]) => void): Promise<void> {
    return this.#turns.run(async () => {
      const start = ACCUMULATORS[this.#side];
      const reply = await access.read('holding', start, WORDS.address + WORDS.count - start);
      // Only after a good reply: until then the same side is read again, and it has not been cleared.
      this.#side = this.#side === 0 ? 1 : 0;
      const [everHigh = 0, alwaysHigh = ALL] = reply;
      for (const catcher of this.catchers) catcher.add(everHigh, alwaysHigh);
      use(reply.slice(-WORDS.count));
    });
  }
}
