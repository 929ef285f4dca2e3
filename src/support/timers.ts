// The platform's timers, in the forms that the system clock gives out.
export interface Timer {
  cancel(): void;
  /** Sets it anew, which spares periodic work a new timer each time. False if it cannot do that. */
  restart?(milliseconds: number): boolean;
}

/** A timer may be late by this share of its wait, and by `MOST_SLACK` milliseconds at most. */
const SLACK = 1 / 64;
const MOST_SLACK = 16;

const BATCHES = new Map<number, Batch>();

/** A place in a ring of timers. Joining and leaving it leaves nothing behind to collect. */
class Ring {
  previous: Ring = this;
  next: Ring = this;

  joinBefore(other: Ring): void {
    this.previous = other.previous;
    this.next = other;
    other.previous = other.previous.next = this;
  }

  leave(): void {
    this.previous.next = this.next;
    this.next.previous = this.previous;
    this.previous = this.next = this;
  }
}

/** The timers that fall due together. Waking a process costs more than a poll does, so they share one. */
class Batch {
  readonly #handle: NodeJS.Timeout;
  readonly #timers = new Ring();

  constructor(dueAt: number, now: number) {
    this.#handle = setTimeout(
      () => {
        BATCHES.delete(dueAt);
        while (this.#timers.next instanceof SharedTimer) this.#timers.next.fire();
      },
      Math.max(1, Math.ceil(dueAt - now)),
    );
  }

  add(timer: SharedTimer): void {
    if (this.#timers.next === this.#timers) this.#handle.ref();
    timer.joinBefore(this.#timers);
  }

  /** An empty batch stays for the next request's timeout, but does not keep the process alive. */
  remove(timer: SharedTimer): void {
    timer.leave();
    if (this.#timers.next === this.#timers) this.#handle.unref();
  }
}

export class SharedTimer extends Ring implements Timer {
  readonly #callback: () => void;
  #batch: Batch | undefined;

  constructor(milliseconds: number, callback: () => void) {
    super();
    this.#callback = callback;
    this.restart(milliseconds);
  }

  /** A shorter wait has no slack to share. */
  static suits(milliseconds: number): boolean {
    return milliseconds * SLACK >= 2;
  }

  restart(milliseconds: number): boolean {
    if (!SharedTimer.suits(milliseconds)) return false;
    this.cancel();
    const now = performance.now();
    const step =
      milliseconds * SLACK >= MOST_SLACK ? MOST_SLACK : 1 << (31 - Math.clz32(milliseconds * SLACK));
    const dueAt = step * Math.ceil((now + milliseconds) / step);
    this.#batch = BATCHES.get(dueAt);
    if (!this.#batch) BATCHES.set(dueAt, (this.#batch = new Batch(dueAt, now)));
    this.#batch.add(this);
    return true;
  }

  fire(): void {
    this.cancel();
    this.#callback();
  }

  cancel(): void {
    this.#batch?.remove(this);
    this.#batch = undefined;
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
