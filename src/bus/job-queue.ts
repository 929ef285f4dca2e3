import type { Timer } from '../support/clock';
import { PRIORITIES, type Job, type Priority } from './job';

/**
 * How many times in a row a priority lets higher ones go first before it gets a turn. Controls always go
 * first.
 */
const PATIENCE: Readonly<Record<Priority, number>> = {
  control: 0,
  command: Infinity,
  poll: 8,
  watch: 8,
  bulk: 2,
};

/** Orders jobs by priority, then by arrival. Low priorities still get a turn from time to time. */
export class JobQueue {
  readonly #waiting: Record<Priority, Job[]> = { control: [], command: [], poll: [], watch: [], bulk: [] };
  readonly #passedOver: Record<Priority, number> = { control: 0, command: 0, poll: 0, watch: 0, bulk: 0 };
  /** Jobs that want no turn until their timer fires. They count for `some` and `remove` only. */
  readonly #aside = new Map<Job, Timer>();

  get size(): number {
    const { control, command, poll, watch, bulk } = this.#waiting;
    return control.length + command.length + poll.length + watch.length + bulk.length;
  }

  sizeOf(priority: Priority): number {
    return this.#waiting[priority].length;
  }

  add(job: Job): void {
    this.#waiting[job.priority].push(job);
  }

  /** Puts back a job that needs another attempt, at the front of its priority. */
  addFirst(job: Job): void {
    this.#waiting[job.priority].unshift(job);
  }

  putAside(job: Job, timer: Timer): void {
    this.#aside.set(job, timer);
  }

  /** The job that `take` would give. */
  get next(): Job | undefined {
    let highest: Job | undefined;
    for (const priority of PRIORITIES) {
      const job = this.#waiting[priority][0];
      if (job && this.#passedOver[priority] >= PATIENCE[priority]) return job;
      highest ??= job;
    }
    return highest;
  }

  take(): Job | undefined {
    const chosen = this.next?.priority;
    if (chosen === undefined) return undefined;
    for (const priority of PRIORITIES) if (this.sizeOf(priority) > 0) this.#passedOver[priority]++;
    this.#passedOver[chosen] = 0;
    return this.#waiting[chosen].shift();
  }

  some(test: (job: Job) => boolean): boolean {
    return (
      PRIORITIES.some((priority) => this.#waiting[priority].some(test)) || [...this.#aside.keys()].some(test)
    );
  }

  remove(test: (job: Job) => boolean): Job[] {
    const aside = [...this.#aside.keys()].filter(test);
    for (const job of aside) {
      this.#aside.get(job)?.cancel();
      this.#aside.delete(job);
    }
    const waiting = PRIORITIES.flatMap((priority) => {
      const jobs = this.#waiting[priority];
      this.#waiting[priority] = jobs.filter((job) => !test(job));
      return jobs.filter(test);
    });
    return [...aside, ...waiting];
  }
}
