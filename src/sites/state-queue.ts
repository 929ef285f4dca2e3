import type { Clock, Timer } from '../support/clock';

/** States handed on at a time. Between two batches the process reads its sockets, so events never wait long. */
const BATCH = 100;
/** Milliseconds. A state that is replaced sooner was only part of a burst. */
const LATE = 100;
/** Milliseconds that no state should wait. */
const VERY_LATE = 1000;
/** Seconds in a row that begin an overload, and that end it. */
const SECONDS_TO_BEGIN = 3;
const SECONDS_TO_END = 5;

/** Holds the newest state of each device, and hands them on as fast as the process can take them. */
export class StateQueue<T> {
  isOverloaded = false;
  readonly #clock: Clock;
  readonly #pass: (state: T) => void;
  readonly #waiting = new Map<string, { state: T; since: number }>();
  #timer: Timer | undefined;
  #wasBehind = false;
  #secondsOtherwise = 0;

  constructor(clock: Clock, pass: (state: T) => void) {
    this.#clock = clock;
    this.#pass = pass;
  }

  /** A device that already waits keeps its place, so that none starves. */
  put(device: string, state: T): void {
    const now = this.#clock.now();
    const since = this.#waiting.get(device)?.since ?? now;
    if (now - since > LATE) this.#wasBehind = true;
    this.#waiting.set(device, { state, since });
    this.#plan();
  }

  /** Hands these on now, because something that came after them is about to be. Default: all. */
  flush(devices: Iterable<string> = this.#waiting.keys()): void {
    for (const device of devices) {
      const waiting = this.#waiting.get(device);
      if (!waiting) continue;
      this.#waiting.delete(device);
      if (this.#clock.now() - waiting.since > VERY_LATE) this.#wasBehind = true;
      this.#pass(waiting.state);
    }
  }

  /** Call it once a second. */
  judgeLoad(): void {
    this.#secondsOtherwise = this.#wasBehind === this.isOverloaded ? 0 : this.#secondsOtherwise + 1;
    this.#wasBehind = false;
    if (this.#secondsOtherwise < (this.isOverloaded ? SECONDS_TO_END : SECONDS_TO_BEGIN)) return;
    this.isOverloaded = !this.isOverloaded;
    this.#secondsOtherwise = 0;
  }

  close(): void {
    this.#timer?.cancel();
    this.flush();
  }

  #plan(): void {
    if (this.#waiting.size === 0) return;
    this.#timer ??= this.#clock.after(0, () => {
      this.#timer = undefined;
      const batch: string[] = [];
      for (const device of this.#waiting.keys()) if (batch.push(device) === BATCH) break;
      this.flush(batch);
      this.#plan();
    });
  }
}
