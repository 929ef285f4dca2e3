import type { Routine } from '../bus/routine';
import type { Device } from '../device/device';

export interface Watched {
  /** Whether a poll waits or runs. It will show all that a watch could. */
  isPolling(): boolean;
  /** Whether the device has been declared offline. */
  isOffline(): boolean;
  /** These two never reject. */
  pollNext(): Promise<void>;
  pollInTurn(): Promise<void>;
}

/** Reads the signal registers between polls, and asks for a poll when they change. It reports nothing. */
export class Watch {
  readonly #device: Device;
  readonly #poller: Watched;
  readonly #routine: Routine;
  /** As the last state showed them. Undefined after a poll has failed. */
  #published: string | undefined;
  /** As the last look showed them. Undefined if it failed. */
  #seen: string | undefined;

  constructor(device: Device, poller: Watched, routine: Routine) {
    this.#routine = routine;
    this.#device = device;
    this.#poller = poller;
  }

  notePoll(hasSucceeded: boolean): void {
    this.#published = hasSucceeded ? this.#device.lastSignals : undefined;
  }

  async look(): Promise<void> {
    const poller = this.#poller;
    if (poller.isPolling()) return;
    const before = this.#seen;
    this.#routine.begin();
    this.#seen = await this.#device.readSignals(this.#routine).catch(() => undefined);
    if (this.#seen !== undefined) this.#routine.end();
    if (poller.isOffline()) {
      // A unit may answer the watch and still fail every poll, so poll only if the signals have changed.
      if (this.#seen !== undefined && this.#seen !== before) await poller.pollNext();
    } else if (this.#seen === undefined) {
      // Only polls declare a device offline, and the next may be far off.
      await poller.pollInTurn();
    } else if (this.#seen !== this.#published) {
      await poller.pollNext();
    }
  }
}
