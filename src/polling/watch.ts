import type { ScannedRelay } from '../bus/alarm-scan';
import type { SendOptions } from '../bus/job';
import type { Routine } from '../bus/routine';
import type { Device } from '../device/device';

export interface Watched {
  /** Whether a poll waits or runs. It will show all that a watch could. */
  isPolling(): boolean;
  /** Whether the device has been declared offline. */
  isOffline(): boolean;
  /** Resolves when the polls that wait or run have ended. These three never reject. */
  untilPolled(): Promise<void>;
  pollNext(): Promise<void>;
  pollInTurn(): Promise<void>;
}

/** Reads the signal registers between polls, and asks for a poll when they change. It reports nothing. */
export class Watch implements ScannedRelay {
  readAt = -1;
  readonly #device: Device;
  readonly #poller: Watched;
  /** As the last state showed them. Null before the first poll, and undefined after one has failed. */
  #published: string | null | undefined = null;
  /** As the last look showed them. Undefined if it failed. */
  #seen: string | undefined;
  /** The last read got no reply. */
  #isSilent = false;

  constructor(device: Device, poller: Watched) {
    this.#device = device;
    this.#poller = poller;
  }

  get unit(): number {
    return this.#device.unit;
  }

  notePoll(hasSucceeded: boolean): void {
    this.#published = hasSucceeded ? this.#device.lastSignals : undefined;
    this.#noteRead(hasSucceeded);
  }

  async look(routine: Routine): Promise<void> {
    const poller = this.#poller;
    if (poller.isPolling()) return;
    const before = this.#seen;
    routine.begin();
    const seen = (this.#seen = await this.#read({ priority: 'watch', routine }));
    if (seen !== undefined) routine.end();
    if (poller.isOffline()) {
      // A unit may answer the watch and still fail every poll, so poll only if the signals have changed.
      if (seen !== undefined && seen !== before) await poller.pollNext();
    } else if (seen === undefined) {
      // Only polls declare a device offline, and the next may be far off.
      await poller.pollInTurn();
    } else if (seen !== this.#published) {
      await poller.pollNext();
    }
  }

  async scan(): Promise<void> {
    if (this.#published === null) return this.#poller.untilPolled();
    if (this.#isSilent || this.#published === undefined) return;
    // One attempt only: the fault may have taken this relay's supply, and the others are waiting.
    const seen = await this.#read({ priority: 'alarmScan', isSurvey: true });
    if (seen === undefined || seen === this.#published) return;
    // On a full line a poll is already waiting, and a second would hold up the next relay's alarm.
    this.#device.bus.hurry(this.unit);
    await this.#poller.untilPolled();
    if (seen !== this.#published) await this.#poller.pollNext();
  }

  async #read(options: SendOptions): Promise<string | undefined> {
    const seen = await this.#device.readSignals(options).catch(() => undefined);
    this.#noteRead(seen !== undefined);
    return seen;
  }

  #noteRead(hasSucceeded: boolean): void {
    this.#isSilent = !hasSucceeded;
    this.readAt = this.#device.bus.clock.now();
  }
}
