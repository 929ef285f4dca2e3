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
  /** May fire up to a millisecond early, as the platform's timers do. */
  after(milliseconds: number, callback: () => void): Timer;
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

export const systemClock: Clock = {
  now: () => performance.now(),
  epoch: () => Date.now(),
  after: (milliseconds, callback) => new SystemTimer(milliseconds, callback),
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
