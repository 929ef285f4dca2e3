import type { Clock, Timer } from '../support/clock';

const GROUP = 25;
/** Milliseconds between groups. It grows by `perLateness` for each millisecond by which the last pause overran. */
const PAUSE = { least: 25, perLateness: 5, most: 150 };

const QUEUES = new WeakMap<Clock, StartQueue>();

/**
 * Begins work in groups, as fast as the process keeps up. A first poll costs as much as ten later ones, and
 * thousands at once would hold up the devices that already poll.
 */
export class StartQueue {
  readonly #clock: Clock;
  readonly #waiting = new Set<() => void>();
  #timer: Timer | undefined;

  private constructor(clock: Clock) {
    this.#clock = clock;
  }

  static of(clock: Clock): StartQueue {
    const queue = QUEUES.get(clock) ?? new StartQueue(clock);
    QUEUES.set(clock, queue);
    return queue;
  }

  get isEmpty(): boolean {
    return this.#waiting.size === 0;
  }

  /** Never begins at once: whoever is to hear of the result may still be starting. */
  add(begin: () => void): Timer {
    this.#waiting.add(begin);
    if (!this.#timer) this.#beginGroupAfter(0);
    return { cancel: () => this.#withdraw(begin) };
  }

  #withdraw(begin: () => void): void {
    if (!this.#waiting.delete(begin) || !this.isEmpty) return;
    this.#timer?.cancel();
    this.#timer = undefined;
  }

  #beginGroupAfter(pause: number): void {
    const dueAt = this.#clock.now() + pause;
    this.#timer = this.#clock.after(pause, () => {
      const lateness = Math.max(0, this.#clock.now() - dueAt);
      // Neighbours mostly share a bus, where they would only wait for each other.
      const stride = Math.ceil(this.#waiting.size / GROUP);
      const group = [...this.#waiting].filter((_, index) => index % stride === 0);
      for (const begin of group) this.#waiting.delete(begin);
      this.#timer = undefined;
      if (!this.isEmpty)
        this.#beginGroupAfter(Math.min(PAUSE.least + PAUSE.perLateness * lateness, PAUSE.most));
      for (const begin of group) begin();
    });
  }
}
