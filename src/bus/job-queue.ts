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

/** The jobs of one priority, oldest first. */
interface Lane {
  jobs: Job[];
  passedOver: number;
  /** It was empty at the turn after its own. On Modbus TCP that turn starts before a caller can ask again. */
  missedTurn: boolean;
  readonly patience: number;
}

/** Orders jobs by priority, then by arrival. Low priorities still get a turn from time to time. */
export class JobQueue {
  readonly #lanes: Lane[] = PRIORITIES.map((priority) => ({
    jobs: [],
    passedOver: 0,
    missedTurn: false,
    patience: PATIENCE[priority],
  }));
  /** Jobs that want no turn until their timer fires. They count for `some` and `remove` only. */
  readonly #aside = new Map<Job, Timer>();
  #size = 0;
  #lastChosen: Lane | undefined;

  get size(): number {
    return this.#size;
  }

  sizeOf(priority: Priority): number {
    return this.#laneOf(priority).jobs.length;
  }

  add(job: Job): void {
    this.#laneOf(job.priority).jobs.push(job);
    this.#size++;
  }

  /** Puts back a job that needs another attempt, at the front of its priority. */
  addFirst(job: Job): void {
    this.#laneOf(job.priority).jobs.unshift(job);
    this.#size++;
  }

  putAside(job: Job, timer: Timer): void {
    this.#aside.set(job, timer);
  }

  /** The job that `take` would give. */
  get next(): Job | undefined {
    return this.#nextLane?.jobs[0];
  }

  take(): Job | undefined {
    const chosen = this.#nextLane;
    if (!chosen) return undefined;
    for (const lane of this.#lanes) if (lane.jobs.length > 0) lane.passedOver++;
    if (this.#lastChosen) this.#lastChosen.missedTurn = this.#lastChosen.jobs.length === 0;
    this.#lastChosen = chosen;
    chosen.passedOver = 0;
    chosen.missedTurn = false;
    this.#size--;
    return chosen.jobs.shift();
  }

  some(test: (job: Job) => boolean): boolean {
    return (
      (this.#size > 0 && this.#lanes.some(({ jobs }) => jobs.some(test))) ||
      (this.#aside.size > 0 && [...this.#aside.keys()].some(test))
    );
  }

  remove(test: (job: Job) => boolean): Job[] {
    const aside = [...this.#aside.keys()].filter(test);
    for (const job of aside) {
      this.#aside.get(job)?.cancel();
      this.#aside.delete(job);
    }
    const waiting = this.#lanes.flatMap((lane) => {
      const { jobs } = lane;
      lane.jobs = jobs.filter((job) => !test(job));
      return jobs.filter(test);
    });
    this.#size -= waiting.length;
    return [...aside, ...waiting];
  }

  /** Two reads of one unit that took turns would each keep the other's reply in doubt. */
  get #nextLane(): Lane | undefined {
    const due = this.#dueLane;
    const first = due?.jobs[0];
    if (!first || first.priority === 'control') return due;
    return this.#lanes.find(({ jobs }) => jobs[0]?.isRepeat && jobs[0].unit === first.unit) ?? due;
  }

  get #dueLane(): Lane | undefined {
    let highest: Lane | undefined;
    for (const lane of this.#lanes) {
      if (lane.jobs.length === 0) continue;
      // A missed turn is made up at the cost of polls, never of a command.
      const missed = Number(lane.missedTurn && this.sizeOf('command') === 0);
      if (lane.passedOver + missed >= lane.patience) return lane;
      highest ??= lane;
    }
    return highest;
  }

  #laneOf(priority: Priority): Lane {
    return this.#lanes[PRIORITIES.indexOf(priority)] as Lane;
  }
}
