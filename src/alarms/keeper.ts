import type { Store } from '../storage/store';
import type { Clock } from '../support/clock';
import { Notifier } from '../support/notifier';
import { Throttle } from '../support/throttle';
import type { AlarmManager } from './alarm-manager';
import type { SavedAlarms } from './saved-alarms';

/** Milliseconds between two writes. A power cut loses at most this much. */
const SAVE_PERIOD = 1000;

/** Restores an alarm list from a store, and saves its changes there. */
export class AlarmKeeper {
  /** A STORAGE error, once for each spell of trouble. The list works on meanwhile. */
  readonly problems = new Notifier<unknown>();
  /** Feed the manager only after this. Never rejects. */
  readonly restored: Promise<void>;
  readonly #manager: AlarmManager;
  readonly #store: Store<SavedAlarms>;
  readonly #throttle: Throttle;
  #stored = '[]';
  #saving: Promise<void> | undefined;
  #isFailing = false;

  constructor(manager: AlarmManager, store: Store<SavedAlarms>, clock: Clock) {
    this.#manager = manager;
    this.#store = store;
    this.#throttle = new Throttle(clock, SAVE_PERIOD, () => {
      // A slow disk gets fewer writes, not a queue of them.
      if (this.#saving) this.#throttle.ask();
      else this.#saving = this.#save().finally(() => (this.#saving = undefined));
    });
    this.restored = store.load().then(({ data = [], problem }) => {
      if (problem) this.problems.notify(problem);
      this.#stored = JSON.stringify(data);
      manager.changed.listen(() => this.#throttle.ask());
      manager.restore(data);
    });
  }

  /** The last write has failed. */
  get isFailing(): boolean {
    return this.#isFailing;
  }

  /** Closes the manager, and saves for the last time. */
  async close(): Promise<void> {
    await this.restored;
    this.#manager.close();
    this.#throttle.stop();
    await this.#saving;
    await this.#save();
  }

  async #save(): Promise<void> {
    const data = this.#manager.save();
    const text = JSON.stringify(data);
    if (text === this.#stored) return;
    try {
      await this.#store.save(data);
      this.#stored = text;
      this.#setFailing(false);
    } catch (error) {
      if (!this.#isFailing) this.problems.notify(error);
      this.#setFailing(true);
      this.#throttle.ask();
    }
  }

  #setFailing(isFailing: boolean): void {
    if (isFailing === this.#isFailing) return;
    this.#isFailing = isFailing;
    this.#manager.changed.notify();
  }
}
