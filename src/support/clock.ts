import { closedError } from './errors';

export interface Timer {
  cancel(): void;
  /** @deprecated It is never called, and the system's timers do not have it. */
  restart?(milliseconds: number): boolean;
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

export const systemClock: Clock = {
  now: () => performance.now(),
  epoch: () => Date.now(),
  after: (milliseconds, callback, isExact) => (isExact ? exactTimer : plainTimer)(milliseconds, callback),
};

function plainTimer(milliseconds: number, callback: () => void): Timer {
  const timeout = setTimeout(callback, Math.max(1, Math.ceil(milliseconds)));
  return { cancel: () => clearTimeout(timeout) };
}

function exactTimer(milliseconds: number, callback: () => void): Timer {
  const dueAt = performance.now() + milliseconds;
  let timeout: NodeJS.Timeout | undefined;
  let immediate: NodeJS.Immediate | undefined;
  const wait = (): void => {
    const left = dueAt - performance.now();
    if (left >= 1.5) timeout = setTimeout(check, Math.floor(left - 0.5));
    else immediate = setImmediate(check);
  };
  const check = (): void => (performance.now() >= dueAt ? callback() : wait());
  wait();
  return {
    cancel() {
      clearTimeout(timeout);
      clearImmediate(immediate);
    },
  };
}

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
