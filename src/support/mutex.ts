const FREE = Promise.resolve();

/** Runs tasks one at a time, in the order in which they came. */
export class Mutex {
  #isHeld = false;
  #waiting: (() => void)[] | undefined;

  get isHeld(): boolean {
    return this.#isHeld;
  }

  run<T>(task: () => Promise<T>): Promise<T> {
    const result = (this.enter() ?? FREE).then(task);
    const leave = (): void => this.leave();
    result.then(leave, leave);
    return result;
  }

  /** Gives what to wait for, or nothing if the caller's turn is now. Each `enter` needs one `leave`. */
  enter(): Promise<void> | undefined {
    if (this.#isHeld) return new Promise((resolve) => (this.#waiting ??= []).push(resolve));
    this.#isHeld = true;
    return undefined;
  }

  leave(): void {
    const next = this.#waiting?.shift();
    if (this.#waiting?.length === 0) this.#waiting = undefined;
    this.#isHeld = next !== undefined;
    next?.();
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
