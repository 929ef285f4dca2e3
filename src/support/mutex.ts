const ignore = (): void => undefined;

/** Runs tasks one at a time, in the order in which they came. */
export class Mutex {
  #last: Promise<void> = Promise.resolve();

  run<T>(task: () => Promise<T>): Promise<T> {
    const result = this.#last.then(task);
    // Not the result itself, which would then be kept alive until the next task.
    this.#last = result.then(ignore, ignore);
    return result;
  }
}
