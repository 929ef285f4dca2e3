import { slotsNeededBy, type Field } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import type { Space, Span } from '../../registers/place';
import { overlaps, type Read } from '../../registers/read-plan';

/** How often a count and its exponent are read again before the value is given up for this poll. */
const ROUNDS = 2;

interface Pair {
  readonly count: Read;
  readonly exponent: Read;
  /** The exponent's words as they were known when the count came. */
  before?: string;
  /** The exponent came with the count, or after it. */
  isBracketed?: boolean;
}

/**
 * A device may change a count and its exponent between two requests. Where they come apart, the count is
 * trusted only if the exponent was the same before it and after it.
 */
export class ExponentPairs {
  readonly #pairs: Pair[];

  constructor(fields: readonly Field[]) {
    this.#pairs = fields.flatMap(({ slots: [count], uses }) =>
      slotsNeededBy(uses).map((exponent) => ({ count, exponent }) as Pair),
    );
  }

  get isEmpty(): boolean {
    return this.#pairs.length === 0;
  }

  /** From each count to its exponent, where one request could hold both. */
  spans(maxRegisters = Infinity): Span[] {
    return this.#pairs.flatMap(({ count: a, exponent: b }) => {
      const address = Math.min(a.address, b.address);
      const count = Math.max(a.address + a.count, b.address + b.count) - address;
      return a.space === b.space && count <= maxRegisters ? { space: a.space, address, count } : [];
    });
  }

  /** Takes the place of the image for the replies of a poll. */
  watching(image: RegisterImage): Pick<RegisterImage, 'store'> {
    if (this.isEmpty) return image;
    return {
      store: (space: Space, address, words) => {
        image.store(space, address, words);
        const read = { space, address, count: words.length };
        for (const pair of this.#pairs) {
          const hasExponent = overlaps(read, pair.exponent);
          if (overlaps(read, pair.count))
            [pair.before, pair.isBracketed] = [String(image.words(pair.exponent)), false];
          pair.isBracketed ||= hasExponent;
        }
      },
    };
  }

  /** @param load must store through `watching` */
  async settle(image: RegisterImage, load: (values: Read[]) => Promise<void>): Promise<void> {
    const known = this.#pairs.filter(({ count, exponent }) => image.words(count) && image.words(exponent));
    for (let round = 0; ; round++) {
      await load(known.filter(({ isBracketed }) => !isBracketed).map(({ exponent }) => exponent));
      const stale = known.filter(({ before, exponent }) => before !== String(image.words(exponent)));
      if (stale.length === 0 || round === ROUNDS) {
        for (const { count } of stale) image.forget(count);
        return;
      }
      await load(stale.map(({ count }) => count));
    }
  }
}
