/** One request at a time for a part of the page. It ends when another starts, or when that part is removed. */
export class Task {
  #running: AbortController | undefined;

  constructor(owner: JQuery) {
    // jQuery UI tells an element that it is being removed, which is how a dialog ends.
    owner.on('remove', () => this.cancel());
  }

  get isRunning(): boolean {
    return this.#running !== undefined;
  }

  cancel(): void {
    this.#running?.abort();
    this.#running = undefined;
  }

  /** Neither callback is called for work that was cancelled. */
  run<T>(
    work: (signal: AbortSignal) => Promise<T>,
    onResult: (result: T) => void,
    onFailure: (error: unknown) => void,
  ): void {
    this.cancel();
    const running = (this.#running = new AbortController());
    const ending =
      <V>(tell: (value: V) => void) =>
      (value: V): void => {
        if (this.#running !== running) return;
        this.#running = undefined;
        tell(value);
      };
    void work(running.signal).then(ending(onResult), ending(onFailure));
  }
}
