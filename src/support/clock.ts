import { closedError } from './errors';

export interface Timer {
  cancel(): void;
}

/** Time as the core sees it. Tests inject their own, so that they need not sleep. */
export interface Clock {
  /** Milliseconds from an arbitrary origin; never jumps. */
  now(): number;
  /** Milliseconds since 1970, by the host's clock. */
  epoch(): number;
  /**
   * May fire up to a millisecond early or late, as the platform's timers do.
   * @param isExact keeps the event loop turning for the last stretch, which costs processor time
   */
  after(milliseconds: number, callback: () => void, isExact?: boolean): Timer;
}

class SystemTimer implements Timer {
  readonly #handle: NodeJS.Timeout;

  constructor(milliseconds: number, callback: () => void) {
    this.#handle = setTimeout(callback, Math.max(1, Math.ceil(milliseconds)));
  }

  cancel(): void {
    clearTimeout(this.#handle);
  }
}

class ExactTimer implements Timer {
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

export const systemClock: Clock = {
  now: () => performance.now(),
  epoch: () => Date.now(),
  after: (milliseconds, callback, isExact) =>
    new (isExact ? ExactTimer : SystemTimer)(milliseconds, callback),
};

/** Waits, or rejects with CLOSED as soon as the signal aborts. */
export function sleep(clock: Clock, milliseconds: number, signal?: AbortSignal): Promise<void> {
  if (signal?.aborted) return Promise.reject(closedError());
  return new Promise((resolve, reject) => {
    const abort = (): void => {
      timer.cancel();
      reject(closedError());
    };
    const timer = clock.after(milliseconds, () => {
      signal?.removeEventListener('abort', abort);
      resolve();
    });
    signal?.addEventListener('abort', abort, { once: true });
  });
}
