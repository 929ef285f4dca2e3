import type { Clock } from '../support/clock';
import { Notifier } from '../support/notifier';
import { Throttle } from '../support/throttle';

/** Saves soon after each change, one write at a time, and goes on trying while that fails. */
export class Saver {
  /** A STORAGE error, once for each spell of trouble. */
  readonly problems = new Notifier<unknown>();
  isFailing = false;
  readonly #save: () => Promise<void>;
  readonly #throttle: Throttle;
  #isDue = false;
  #saving: Promise<void> | undefined;

  /** @param period milliseconds between two writes. A power cut loses at most this much. */
  constructor(clock: Clock, save: () => Promise<void>, period = 1000) {
    this.#save = save;
    this.#throttle = new Throttle(clock, period, () => {
      // A slow disk gets fewer writes, not a queue of them.
      if (this.#saving) this.#throttle.ask();
      else void this.flush();
    });
  }

  ask(): void {
    this.#isDue = true;
    this.#throttle.ask();
  }

  /** Saves now what is due. */
  async flush(): Promise<void> {
    while (this.#saving) await this.#saving;
    if (this.#isDue) await (this.#saving = this.#attempt().finally(() => (this.#saving = undefined)));
  }

  /** Saves for the last time. */
  close(): Promise<void> {
    this.#throttle.stop();
    return this.flush();
  }

  async #attempt(): Promise<void> {
    this.#isDue = false;
    try {
      await this.#save();
      this.isFailing = false;
    } catch (error) {
      if (!this.isFailing) this.problems.notify(error);
      this.isFailing = true;
      this.ask();
    }
  }
}
