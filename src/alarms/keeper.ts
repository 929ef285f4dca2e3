import { Handover, type Receivers } from '../storage/handover';
import { Saver } from '../storage/saver';
import type { Store } from '../storage/store';
import type { Clock } from '../support/clock';
import { Notifier } from '../support/notifier';
import type { TransitionMessage } from './alarm';
import type { AlarmManager } from './alarm-manager';
import type { AlarmFile } from './saved-alarms';

const isOfTrip = ({ tripId }: TransitionMessage): boolean => tripId !== undefined;

/** Restores an alarm list from a store, and saves its changes there. */
export class AlarmKeeper {
  /** The list's transitions, and after a restart those that the receivers may not have stored. */
  readonly transitions = new Notifier<TransitionMessage>();
  /** A STORAGE error, once for each spell of trouble. The list works on meanwhile. */
  readonly problems: Notifier<unknown>;
  /** Feed the manager only after this. Never rejects. */
  readonly restored: Promise<void>;
  isRestored = false;
  readonly #manager: AlarmManager;
  readonly #saver: Saver;
  readonly #handover: Handover<TransitionMessage>;

  constructor(manager: AlarmManager, store: Store<AlarmFile>, clock: Clock, receivers: Receivers = {}) {
    let stored = '';
    let hasSavedTransitions = false;
    const send = (message: TransitionMessage): void => this.transitions.notify(message);
    const isRoutine = (message: TransitionMessage): boolean => !isOfTrip(message);
    const handover = (this.#handover = new Handover({ ...receivers, clock, send, isRoutine }));
    this.#manager = manager;
    const saver = (this.#saver = new Saver(clock, async () => {
      const data = { sources: manager.save(), events: manager.knownEvents.keys, unconfirmed: handover.items };
      const text = JSON.stringify(data);
      hasSavedTransitions = data.unconfirmed.length > 0;
      if (text !== stored) await store.save(data);
      stored = text;
      if (this.isFailing) manager.changed.notify();
    }));
    this.problems = saver.problems;
    this.problems.listen(() => manager.changed.notify());
    handover.confirmed.listen((messages) => hasSavedTransitions && saver.ask(messages.some(isOfTrip)));

    this.restored = store.load().then(({ data = { sources: [], events: [], unconfirmed: [] }, problem }) => {
      if (problem) this.problems.notify(problem);
      stored = JSON.stringify(data);
      hasSavedTransitions = data.unconfirmed.length > 0;
      for (const key of data.events) manager.knownEvents.add(key);
      for (const message of data.unconfirmed) handover.add(message);
      manager.changed.listen(() => saver.ask());
      manager.transitions.listen((message) => {
        handover.add(message);
        saver.ask(isOfTrip(message));
      });
      manager.restore(data.sources);
      this.isRestored = true;
    });
  }

  /** The last write has failed. */
  get isFailing(): boolean {
    return this.#saver.isFailing;
  }

  /** Resolves once all that the list has taken is on the disk. False if it is closed before that. */
  async untilStored(): Promise<boolean> {
    await this.restored;
    return this.#saver.untilSaved();
  }

  /** Closes the manager, and saves for the last time. */
  async close(): Promise<void> {
    await this.restored;
    this.#manager.close();
    this.#saver.ask(true);
    await this.#handover.close();
    await this.#saver.close();
  }
}
