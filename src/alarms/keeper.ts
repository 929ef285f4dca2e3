import { Saver } from '../storage/saver';
import type { Store } from '../storage/store';
import type { Clock } from '../support/clock';
import type { Notifier } from '../support/notifier';
import type { AlarmManager } from './alarm-manager';
import type { SavedAlarms } from './saved-alarms';

/** Restores an alarm list from a store, and saves its changes there. */
export class AlarmKeeper {
  /** A STORAGE error, once for each spell of trouble. The list works on meanwhile. */
  readonly problems: Notifier<unknown>;
  /** Feed the manager only after this. Never rejects. */
  readonly restored: Promise<void>;
  readonly #manager: AlarmManager;
  readonly #saver: Saver;

  constructor(manager: AlarmManager, store: Store<SavedAlarms>, clock: Clock) {
    let stored = '[]';
    this.#manager = manager;
    this.#saver = new Saver(clock, async () => {
      const data = manager.save();
      const text = JSON.stringify(data);
      if (text !== stored) await store.save(data);
      stored = text;
      if (this.isFailing) manager.changed.notify();
    });
    this.problems = this.#saver.problems;
    this.problems.listen(() => manager.changed.notify());
    this.restored = store.load().then(({ data = [], problem }) => {
      if (problem) this.problems.notify(problem);
      stored = JSON.stringify(data);
      manager.changed.listen(() => this.#saver.ask());
      manager.restore(data);
    });
  }

  /** The last write has failed. */
  get isFailing(): boolean {
    return this.#saver.isFailing;
  }

  /** Closes the manager, and saves for the last time. */
  async close(): Promise<void> {
    await this.restored;
    this.#manager.close();
    this.#saver.ask();
    await this.#saver.close();
  }
}
