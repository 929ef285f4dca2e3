import type { Clock } from '../support/clock';

/** A trip that a round finds calls for another round, because it may be newer than the first. */
const MAX_ROUNDS = 3;
/** Milliseconds for which a record waits for a scan at most. */
const LONGEST = 30_000;

/** A relay whose signals can be read apart from its polls. */
export interface ScannedRelay {
  readonly unit: number;
  /** When they were last read, on the clock's `now`. */
  readonly readAt: number;
  /** Reads them, and resolves once any change has had its events. Never rejects. */
  scan(): Promise<void>;
}

/** One fault can trip many relays. So after a trip, all the relays of the line are read before any record. */
export class AlarmScan {
  /** Each is added and deleted by whoever polls it. */
  readonly relays = new Set<ScannedRelay>();
  readonly #clock: Clock;
  #tripAt = -Infinity;
  #trippedUnit = 0;
  #scannedFor = -Infinity;
  #running: Promise<void> | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** @param at when it was seen, on the clock's `now` */
  noteTrip(unit: number, at: number): void {
    if (at > this.#tripAt) [this.#trippedUnit, this.#tripAt] = [unit, at];
  }

  /** Resolves once every relay that answers has been read since the last trip, or when the signal aborts. */
  run(signal: AbortSignal): Promise<void> {
    if (signal.aborted) return Promise.resolve();
    const running = (this.#running ??= this.#rounds().finally(() => (this.#running = undefined)));
    return new Promise((resolve) => {
      const end = (): void => {
        timer.cancel();
        signal.removeEventListener('abort', end);
        resolve();
      };
      const timer = this.#clock.after(LONGEST, end);
      signal.addEventListener('abort', end);
      void running.then(end);
    });
  }

  async #rounds(): Promise<void> {
    for (let round = 0; round < MAX_ROUNDS && this.#scannedFor < this.#tripAt; round++) {
      const since = (this.#scannedFor = this.#tripAt);
      const unread = [...this.relays].filter(({ readAt }) => readAt < since);
      // The bays of one section mostly have neighbouring addresses.
      const distanceOf = ({ unit }: ScannedRelay): number => Math.abs(unit - this.#trippedUnit);
      await Promise.all(unread.sort((a, b) => distanceOf(a) - distanceOf(b)).map((relay) => relay.scan()));
    }
  }
}
