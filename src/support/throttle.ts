import type { Clock, Timer } from './clock';

/** Runs a task soon after it is asked for, but no more than once in a period, however often it is asked. */
export class Throttle {
  readonly #clock: Clock;
  readonly #period: number;
  readonly #task: () => void;
  #ranAt = -Infinity;
  #timer: Timer | undefined;
  #isStopped = false;

  /** @param period milliseconds */
  constructor(clock: Clock, period: number, task: () => void) {
    this.#clock = clock;
    this.#period = period;
    this.#task = task;
  }

  ask(): void {
    if (this.#isStopped) return;
    this.#timer ??= this.#clock.after(Math.max(0, this.#ranAt + this.#period - this.#clock.now()), () => {
      this.#timer = undefined;
      this.#ranAt = this.#clock.now();
      this.#task();
    });
  }

  /** For good. */
  stop(): void {
    this.#isStopped = true;
    this.#timer?.cancel();
  }
}
