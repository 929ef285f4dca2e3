import type { Clock, Timer } from '../support/clock';

/** Milliseconds. Waking the process costs more than a poll does, so tasks fall due in groups this far apart. */
const GROUP_SPACING = 100;

/** Runs a task at a fixed rate, never two at once. However many turns are missed, one is made up. */
export class Schedule {
  readonly #clock: Clock;
  readonly #interval: number;
  readonly #lead: number;
  readonly #task: () => Promise<void>;
  /** Both are on the clock's `now`. */
  #dueAt = NaN;
  #startedAt = NaN;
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
    // Not at once: whoever is to hear of the result may still be starting.
    if (interval > 0) this.#timer = clock.after(0, this.#run);
  }

  get awaitsFirstRun(): boolean {
    return this.#interval > 0 && Number.isNaN(this.#startedAt);
  }

  stop(): void {
    this.#isStopped = true;
    this.#timer?.cancel();
  }

  readonly #run = (): void => {
    if (this.#isStopped) return;
    this.#startedAt = this.#clock.now();
    void this.#task().then(this.#awaitNext);
  };

  readonly #awaitNext = (): void => {
    if (this.#isStopped) return;
    const now = this.#clock.now();
    // Intervals count from the end of the first run, so tasks that started together queue only that once.
    const dueAt = Number.isNaN(this.#dueAt) ? this.#nearestGroup(now - this.#lead) : this.#dueAt;
    const missed = Math.max(0, Math.floor((this.#startedAt - dueAt) / this.#interval));
    this.#dueAt = dueAt + (missed + 1) * this.#interval;
    this.#timer = this.#clock.after(this.#dueAt - now, this.#run);
  };

  /** The step divides the interval, so a task stays in its group and keeps an even rate. */
  #nearestGroup(time: number): number {
    const step = this.#interval / Math.max(2, Math.ceil(this.#interval / GROUP_SPACING));
    return step * Math.round(time / step);
  }
}
