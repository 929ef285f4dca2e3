const FREE = Promise.resolve();

/** Runs tasks one at a time, in the order in which they came. */
export class Mutex {
  #unfinished = 0;
  #last = FREE;

  get isHeld(): boolean {
    return this.#unfinished > 0;
  }

  run<T>(task: () => Promise<T>): Promise<T> {
    this.#unfinished++;
    const result = this.#last.then(task);
    const leave = (): void => {
      if (--this.#unfinished === 0) this.#last = FREE;
    };
    this.#last = result.then(leave, leave);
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
    await Promise.all(this.#lanes.map((lane) => lane.run(() => FREE)));
  }
}
