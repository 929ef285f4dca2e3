// The platform's timers, in the forms that the system clock gives out.
export interface Timer {
  cancel(): void;
}

/** A timer may be late by this share of its wait, and by `MOST_SLACK` milliseconds at most. */
const SLACK = 1 / 64;
const MOST_SLACK = 16;

const BATCHES = new Map<number, Batch>();

/** The timers that fall due together. Waking a process costs more than a poll does, so they share one. */
class Batch {
  readonly #handle: NodeJS.Timeout;
  #timers: SharedTimer[] = [];
  #waiting = 0;

  constructor(dueAt: number, now: number) {
    this.#handle = setTimeout(
      () => {
        BATCHES.delete(dueAt);
        for (const timer of this.#timers) timer.fire();
      },
      Math.max(1, Math.ceil(dueAt - now)),
    );
  }

  add(timer: SharedTimer): void {
    this.#timers.push(timer);
    if (this.#waiting++ === 0) this.#handle.ref();
  }

  /** An empty batch stays for the next request's timeout, but does not keep the process alive. */
  noteCancelled(): void {
    if (--this.#waiting > 0) return;
    this.#timers = [];
    this.#handle.unref();
  }
}

export class SharedTimer implements Timer {
  readonly #batch: Batch;
  #callback: (() => void) | undefined;

  constructor(milliseconds: number, callback: () => void) {
    const now = performance.now();
    const step = Math.min(2 ** Math.floor(Math.log2(milliseconds * SLACK)), MOST_SLACK);
    const dueAt = step * Math.ceil((now + milliseconds) / step);
    let batch = BATCHES.get(dueAt);
    if (!batch) BATCHES.set(dueAt, (batch = new Batch(dueAt, now)));
    this.#callback = callback;
    this.#batch = batch;
    batch.add(this);
  }

  /** A shorter wait has no slack to share. */
  static suits(milliseconds: number): boolean {
    return milliseconds * SLACK >= 2;
  }

  fire(): void {
    const callback = this.#callback;
    this.#callback = undefined;
    callback?.();
  }

  cancel(): void {
    if (this.#callback) this.#batch.noteCancelled();
    this.#callback = undefined;
  }
}

export class OwnTimer implements Timer {
  readonly #handle: NodeJS.Timeout;

  constructor(milliseconds: number, callback: () => void) {
    this.#handle = setTimeout(callback, Math.max(1, Math.ceil(milliseconds)));
  }

  cancel(): void {
    clearTimeout(this.#handle);
  }
}

export class ExactTimer implements Timer {
  #cancel: (() => void) | undefined;

  constructor(milliseconds: number, callback: () => void) {
    const dueAt = performance.now() + milliseconds;
    const wait = (): void => {
      const left = dueAt - performance.now();
      const timeout = left >= 1.5 ? setTimeout(check, Math.floor(left - 0.5)) : undefined;
      const immediate = timeout ? undefined : setImmediate(check);
      this.#cancel = timeout ? () => clearTimeout(timeout) : () => clearImmediate(immediate);
    };
    const check = (): void => (performance.now() >= dueAt ? callback() : wait());
    wait();
  }

  cancel(): void {
    this.#cancel?.();
  }
}
