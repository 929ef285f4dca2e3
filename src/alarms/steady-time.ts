import type { Clock } from '../support/clock';

/** Milliseconds. A smaller difference between the two clocks is drift, or the time between reading them. */
const SMALLEST_STEP = 500;

/** Converts between the host's clock, which can be set, and the steady one, on which durations and order are kept. */
export class SteadyTime {
  readonly #clock: Clock;
  #offset = Infinity;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  now(): number {
    return this.#clock.now();
  }

  fromEpoch(epoch: number): number {
    return epoch - this.#currentOffset();
  }

  toEpoch(steady: number): number {
    return Math.round(steady + this.#currentOffset());
  }

  #currentOffset(): number {
    const offset = Math.round(this.#clock.epoch() - this.#clock.now());
    if (Math.abs(offset - this.#offset) > SMALLEST_STEP) this.#offset = offset;
    return this.#offset;
  }
}
