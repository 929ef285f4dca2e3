import { FILTER_SECONDS } from '../settings';

const INPUT_COUNT = 16;
const STRETCHES = [2000, 5000] as const;

/** After a change, the moments at which one of the words may follow it. */
export const SETTLING_TIMES = [500, 1000, ...STRETCHES];

/** The terminals of a К-3201, and the eight words that it makes of them. */
export class InputStage {
  #raw = 0;
  /** One word for each filter but "off". */
  #filtered = [0, 0, 0];
  readonly #roseAt = new Array<number>(INPUT_COUNT).fill(-Infinity);
  readonly #fellAt = new Array<number>(INPUT_COUNT).fill(-Infinity);

  get raw(): number {
    return this.#raw;
  }

  apply(raw: number, at: number): void {
    for (let input = 0; input < INPUT_COUNT; input++) {
      if (((raw ^ this.#raw) >> input) & 1) ((raw >> input) & 1 ? this.#roseAt : this.#fellAt)[input] = at;
    }
    this.#raw = raw;
  }

  wordsAt(now: number): number[] {
    const rose = (within: number): number => wordOf(this.#roseAt, now - within);
    const fell = (within: number): number => wordOf(this.#fellAt, now - within);
    this.#filtered = this.#filtered.map((word, index) => {
      const time = 1000 * (FILTER_SECONDS[index + 1] ?? 0);
      const unsettled = rose(time) | fell(time);
      return (word & unsettled) | (this.#raw & ~unsettled);
    });
    const stretchedHigh = STRETCHES.map((time) => this.#raw | rose(time));
    const stretchedLow = STRETCHES.map((time) => this.#raw & ~fell(time));
    return [this.#raw, ...this.#filtered, ...stretchedHigh, ...stretchedLow];
  }
}

function wordOf(times: readonly number[], since: number): number {
  return times.reduce((word, time, input) => (time > since ? word | (1 << input) : word), 0);
}
