import type { Clock, Timer } from '../support/clock';

/**
 * Schedules that are made together begin in groups, because thousands at once would swamp the process. The
 * times are milliseconds. The last group must begin before a node's watchdog can miss it.
 */
const START = { group: 50, pause: 75, longest: 4800 };
const STARTING = new WeakMap<Clock, { count: number }>();

/** Runs a task at a fixed rate, never two at once. However many turns are missed, one is made up. */
export class Schedule {
  readonly #clock: Clock;
  readonly #interval: number;
  readonly #lead: number;
  readonly #task: () => Promise<void>;
  readonly #tick = (): void => void this.#run();
  #dueAt: number | undefined;
  #timer: Timer | undefined;
  #isStopped = false;

  /**
   * @param interval milliseconds; with 0 the task never runs
   * @param task must not reject
   * @param lead the part of an interval by which the second run comes early
   */
  constructor(clock: Clock, interval: number, task: () => Promise<void>, lead = 0) {
    this.#lead = lead * interval;
    this.#clock = clock;
    this.#interval = interval;
    this.#task = task;
    if (interval > 0) this.#begin();
  }

  stop(): void {
    this.#isStopped = true;
    this.#timer?.cancel();
  }

  #begin(): void {
    const clock = this.#clock;
    const together = STARTING.get(clock) ?? { count: 0 };
    STARTING.set(clock, together);
    const group = Math.floor(together.count++ / START.group);
    // Not at once: whoever is to hear of the result may still be starting.
    this.#timer = clock.after(0, () => {
      STARTING.delete(clock);
      const pause = Math.min(START.pause, (START.longest * START.group) / together.count);
      if (group === 0) this.#tick();
      else this.#timer = clock.after(group * pause, this.#tick);
    });
  }

  async #run(): Promise<void> {
    const startedAt = this.#clock.now();
    await this.#task();
    // Intervals count from the end of the first run, so tasks that started together queue only that once.
    const dueAt = this.#dueAt ?? this.#clock.now() - this.#lead;
    const missed = Math.max(0, Math.floor((startedAt - dueAt) / this.#interval));
    this.#dueAt = dueAt + (missed + 1) * this.#interval;
    if (!this.#isStopped) this.#timer = this.#clock.after(this.#dueAt - this.#clock.now(), this.#tick);
  }
}
