import type { Clock } from '../support/clock';
import { Notifier } from '../support/notifier';
import { Throttle } from '../support/throttle';

/** Milliseconds between two urgent writes. */
const URGENT_PERIOD = 20;

/** Saves soon after each change, one write at a time, and goes on trying while that fails. */
export class Saver {
  /** A STORAGE error, once for each spell of trouble. */
  readonly problems = new Notifier<unknown>();
  isFailing = false;
  readonly #save: () => Promise<void>;
  readonly #usual: Throttle;
  readonly #urgent: Throttle;
  /** How many changes there have been, and how many of them are on the disk. */
  #asked = 0;
  #saved = 0;
  #saving: Promise<void> | undefined;
  #waiting: { asked: number; resolve: (isSaved: boolean) => void }[] = [];
  #isClosed = false;

  /** @param period milliseconds between two writes */
  constructor(clock: Clock, save: () => Promise<void>, period = 1000) {
    this.#save = save;
    this.#usual = new Throttle(clock, period, () => {
      // A slow disk gets fewer writes, not a queue of them.
      if (this.#saving) this.#usual.ask();
      else void this.flush();
    });
    this.#urgent = new Throttle(clock, URGENT_PERIOD, () => void this.flush());
  }

  /** @param isUrgent it does not wait for the period to end */
  ask(isUrgent = false): void {
    this.#asked++;
    (isUrgent && !this.isFailing ? this.#urgent : this.#usual).ask();
  }

  /** Resolves once all changes so far are saved, however long that takes. False if it is closed before that. */
  untilSaved(): Promise<boolean> {
    const isSaved = this.#saved === this.#asked;
    if (isSaved || this.#isClosed) return Promise.resolve(isSaved);
    return new Promise((resolve) => this.#waiting.push({ asked: this.#asked, resolve }));
  }

  /** Saves now what is due. */
  async flush(): Promise<void> {
    const asked = this.#asked;
    while (this.#saving) await this.#saving;
    if (this.#saved < asked) await (this.#saving = this.#attempt().finally(() => (this.#saving = undefined)));
  }

  /** Saves for the last time. */
  async close(): Promise<void> {
    this.#usual.stop();
    this.#urgent.stop();
    await this.flush();
    this.#isClosed = true;
    for (const { resolve } of this.#waiting.splice(0)) resolve(false);
  }

  async #attempt(): Promise<void> {
    const asked = this.#asked;
    try {
      await this.#save();
    } catch (error) {
      if (!this.isFailing) this.problems.notify(error);
      this.isFailing = true;
      this.#usual.ask();
      return;
    }
    [this.#saved, this.isFailing] = [asked, false];
    for (const waiting of this.#waiting) if (waiting.asked <= asked) waiting.resolve(true);
    this.#waiting = this.#waiting.filter((waiting) => waiting.asked > asked);
  }
}
