import { PRIORITIES, type Job, type Priority } from './job';

/** How many turns in a row a class yields to higher ones, controls aside, before it takes one. */
const PATIENCE: Readonly<Record<Priority, number>> = { control: 0, command: Infinity, poll: 8, bulk: 2 };

/** Whose turn it is: by priority, then in order of arrival, and nobody starves. */
export class JobQueue {
  readonly #waiting: Record<Priority, Job[]> = { control: [], command: [], poll: [], bulk: [] };
  readonly #passedOver: Record<Priority, number> = { control: 0, command: 0, poll: 0, bulk: 0 };

  get size(): number {
    const { control, command, poll, bulk } = this.#waiting;
    return control.length + command.length + poll.length + bulk.length;
  }

  sizeOf(priority: Priority): number {
    return this.#waiting[priority].length;
  }

  add(job: Job): void {
    this.#waiting[job.priority].push(job);
  }

  /** For a job whose turn is not over. */
  addFirst(job: Job): void {
    this.#waiting[job.priority].unshift(job);
  }

  take(): Job | undefined {
    const waiting = PRIORITIES.filter((priority) => this.sizeOf(priority) > 0);
    const chosen = waiting.find((priority) => this.#passedOver[priority] >= PATIENCE[priority]) ?? waiting[0];
    if (chosen === undefined) return undefined;
    for (const priority of waiting) this.#passedOver[priority]++;
    this.#passedOver[chosen] = 0;
    return this.#waiting[chosen].shift();
  }

  some(test: (job: Job) => boolean): boolean {
    return PRIORITIES.some((priority) => this.#waiting[priority].some(test));
  }

  remove(test: (job: Job) => boolean): Job[] {
    return PRIORITIES.flatMap((priority) => {
      const jobs = this.#waiting[priority];
      this.#waiting[priority] = jobs.filter((job) => !test(job));
      return jobs.filter(test);
    });
  }
}
