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
