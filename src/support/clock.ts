import { closedError } from './errors';
import { ExactTimer, OwnTimer, SharedTimer, type Timer } from './timers';

export type { Timer };

/** Time as the core sees it. Tests inject their own, so that they need not sleep. */
export interface Clock {
  /** Milliseconds from an arbitrary origin; never jumps. */
  now(): number;
  /** Milliseconds since 1970, by the host's clock. */
  epoch(): number;
  /**
   * May fire up to a millisecond early or late, as the platform's timers do. A long wait may be later
   * still, by a 64th of it and by 16 ms at most.
   * @param isExact keeps the event loop turning for the last stretch, which costs processor time
   */
  after(milliseconds: number, callback: () => void, isExact?: boolean): Timer;
}

export const systemClock: Clock = {
  now: () => performance.now(),
  epoch: () => Date.now(),
  after(milliseconds, callback, isExact) {
    if (isExact) return new ExactTimer(milliseconds, callback);
    return new (SharedTimer.suits(milliseconds) ? SharedTimer : OwnTimer)(milliseconds, callback);
  },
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
