import { readOrigin, uniqueTopicOf, isSameUnit } from '../live/origin';
import type { Clock, Timer } from '../support/clock';
import { Notifier } from '../support/notifier';
import { anything, arrayOf, flag, orNull, shaped, text } from '../support/shape';
import type { Item } from './protocol';

/** Milliseconds. A flow may send one state under two topics, so the other gets this long to come. */
const WAIT_FOR_COPIES = 1000;
/** Milliseconds between two looks at the senders. One that is gone at two in a row is not just restarting. */
const LOOK_PERIOD = 5000;

/** A topic under which the broker keeps a state of this site. */
export interface Retained extends Pick<Item, 'topic' | 'device'> {
  sender: string | null;
  /** Its sender is a node of this process, so its end can be seen. */
  isLocal: boolean;
}

export const isRetainedList = arrayOf(
  shaped<Retained>({ topic: text, device: anything, sender: orNull(text), isLocal: flag }),
);

export interface Withdrawal extends Retained {
  reason: 'renamed' | 'removed';
}

/** A site's last state of each device. It finds the topics under which no state will come again. */
export class RetainedStates {
  /** What is to be saved differs now. */
  readonly changed = new Notifier();
  readonly withdrawn = new Notifier<Withdrawal>();
  /** By unique topic. Only those that have come since the start. */
  readonly latest = new Map<string, Item>();
  readonly #clock: Clock;
  readonly #isFeeding: (node: string) => boolean;
  readonly #retained = new Map<string, Retained>();
  readonly #timers = new Set<Timer>();
  #absent = new Set<string>();

  constructor(clock: Clock, isFeeding: (node: string) => boolean) {
    this.#clock = clock;
    this.#isFeeding = isFeeding;
  }

  /** Gives its unique topic. */
  take(state: Item, sender: string | null): string {
    const key = uniqueTopicOf(state);
    this.latest.set(key, state);
    this.#absent.delete(key);
    if (this.#retained.get(key)?.sender === sender) return key;
    const isNew = !this.#retained.has(key);
    const isLocal = sender !== null && this.#isFeeding(sender);
    this.#retained.set(key, { topic: state.topic, device: state.device, sender, isLocal });
    this.changed.notify();
    if (isNew && sender !== null) this.#after(WAIT_FOR_COPIES, () => this.#withdrawEarlier(state, sender));
    return key;
  }

  save(): Retained[] {
    return [...this.#retained.values()];
  }

  /** Before anything is taken. */
  start(saved: readonly Retained[]): void {
    for (const retained of saved) this.#retained.set(uniqueTopicOf(retained), retained);
    this.#lookLater();
  }

  close(): void {
    for (const timer of this.#timers) timer.cancel();
  }

  /** The sender has a new topic. Those of its topics that had nothing as new are given up. */
  #withdrawEarlier(state: Item, sender: string): void {
    const timeOf = (item?: Item): number => Date.parse(String(item?.payload.timestamp));
    for (const [key, retained] of this.#retained) {
      if (retained.sender !== sender || key === uniqueTopicOf(state)) continue;
      const last = this.latest.get(key);
      if (last && !(timeOf(last) < timeOf(state))) continue;
      this.#withdraw(retained, isSameUnit(readOrigin(retained), readOrigin(state)) ? 'renamed' : 'removed');
    }
  }

  #lookLater(): void {
    this.#after(LOOK_PERIOD, () => {
      this.#lookLater();
      const absent = [...this.#retained].filter(
        ([, one]) => one.isLocal && !this.#isFeeding(one.sender ?? ''),
      );
      for (const [key, retained] of absent) if (this.#absent.has(key)) this.#withdraw(retained, 'removed');
      this.#absent = new Set(absent.map(([key]) => key));
    });
  }

  #withdraw(retained: Retained, reason: Withdrawal['reason']): void {
    for (const map of [this.#retained, this.latest]) map.delete(uniqueTopicOf(retained));
    this.changed.notify();
    this.withdrawn.notify({ ...retained, reason });
  }

  #after(delay: number, callback: () => void): void {
    const timer = this.#clock.after(delay, () => {
      this.#timers.delete(timer);
      callback();
    });
    this.#timers.add(timer);
  }
}
