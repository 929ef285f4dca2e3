import type { Clock, Timer } from '../support/clock';
import { joinGroup } from './timer-groups';

/** Runs a task at a fixed rate, never two at once. However many turns are missed, one is made up. */
export class Schedule {
  readonly #clock: Clock;
  readonly #task: () => Promise<void>;
  #timer: Timer | undefined;
  #leave: (() => void) | undefined;
  #state: 'new' | 'waiting' | 'running' | 'overdue' | 'stopped' = 'stopped';

  /**
   * @param interval milliseconds; with 0 the task never runs
   * @param task must not reject
   * @param lead the part of an interval by which the second run comes early
   */
  constructor(clock: Clock, interval: number, task: () => Promise<void>, lead = 0) {
    this.#clock = clock;
    this.#task = task;
    if (interval === 0) return;
    this.#state = 'new';
    // Not at once: whoever is to hear of the result may still be starting.
    this.#timer = clock.after(0, () => void this.#begin(interval, lead));
  }

  get awaitsFirstRun(): boolean {
    return this.#state === 'new';
  }

  stop(): void {
    this.#state = 'stopped';
    this.#timer?.cancel();
    this.#leave?.();
  }

  /** Intervals count from the end of the first run, so tasks that started together queue only that once. */
  async #begin(interval: number, lead: number): Promise<void> {
    await this.#run();
    if (this.#state === 'stopped') return;
    const next = this.#clock.now() + (1 - lead) * interval;
    this.#leave = joinGroup(this.#clock, interval, next, () => {
      if (this.#state === 'waiting') void this.#run();
      else this.#state = 'overdue';
    });
  }

  #run(): Promise<void> {
    this.#state = 'running';
    return this.#task().then(() => {
      if (this.#state === 'overdue') this.#timer = this.#clock.after(0, () => void this.#run());
      else if (this.#state === 'running') this.#state = 'waiting';
    });
  }
}
