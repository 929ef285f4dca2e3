const IDLE = Promise.resolve();

/** Runs tasks one at a time, in the order in which they came. */
export class Mutex {
  #last = IDLE;

  run<T>(task: () => Promise<T>): Promise<T> {
    const result = this.#last.then(task);
    // A promise that is kept until the next poll outlives the young generation, and is costly to collect.
    const end = (): void => {
      if (this.#last === last) this.#last = IDLE;
    };
    const last = (this.#last = result.then(end, end));
    return result;
  }
}

/** A few mutexes, handed out in turn, so that no more than so many tasks run at once. */
export class Lanes {
  readonly #count: number;
  readonly #lanes: Mutex[] = [];
  #handedOut = 0;

  constructor(count: number) {
    this.#count = count;
  }

  next(): Mutex {
    return (this.#lanes[this.#handedOut++ % this.#count] ??= new Mutex());
  }

  /** Resolves when every task that has come so far has ended. */
  async drained(): Promise<void> {
    await Promise.all(this.#lanes.map((lane) => lane.run(() => IDLE)));
  }
}
