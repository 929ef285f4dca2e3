import type { Clock, Timer } from '../support/clock';
import { PRIORITIES, type Job, type Priority } from './job';

interface Rule {
  /** How many turns in a row it lets higher priorities take before it gets one. */
  readonly patience: number;
  /** The most that it takes of the line's time while others wait, after a first `burst` of milliseconds. */
  readonly share?: number;
  readonly burst?: number;
  /** All lower priorities wait until it has had its share, however long they have waited. */
  readonly holdsOthers?: boolean;
}

const RULES: Readonly<Record<Priority, Rule>> = {
  control: { patience: 0 },
  command: { patience: Infinity },
  alarmScan: { patience: 2, share: 0.4, burst: 8000, holdsOthers: true },
  record: { patience: 2, share: 0.5, burst: 600 },
  poll: { patience: 8 },
  watch: { patience: 8 },
  bulk: { patience: 2, share: 0.5 },
  background: { patience: 2, share: 0.04 },
};

/** Bulk transfers keep to their share only while more watches wait. Fewer come round soon enough. */
const FEW_WATCHES = 4;

/** The jobs of one priority, oldest first. */
interface Lane extends Rule {
  readonly priority: Priority;
  jobs: Job[];
  passedOver: number;
  /** It was empty at the turn after its own. On Modbus TCP that turn starts before a caller can ask again. */
  missedTurn: boolean;
  /** Until then it has had its share, and gets a turn only if no other waits. On the clock's `now`. */
  restsUntil: number;
}

/** Orders jobs by priority, then by arrival. Low priorities still get a turn from time to time. */
export class JobQueue {
  readonly #clock: Clock;
  readonly #lanes: Lane[] = PRIORITIES.map((priority) => ({
    priority,
    jobs: [],
    passedOver: 0,
    missedTurn: false,
    restsUntil: -Infinity,
    ...RULES[priority],
  }));
  /** Jobs that want no turn until their timer fires. They count for `some` and `remove` only. */
  readonly #aside = new Map<Job, Timer>();
  #size = 0;
  #lastChosen: Lane | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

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
    for (const lane of this.#lanes) {
      if (lane.jobs.length === 0) continue;
      lane.passedOver++;
      if (lane.holdsOthers && !this.#rests(lane)) break;
    }
    if (this.#lastChosen) this.#lastChosen.missedTurn = this.#lastChosen.jobs.length === 0;
    this.#lastChosen = chosen;
    chosen.passedOver = 0;
    chosen.missedTurn = false;
    this.#size--;
    return chosen.jobs.shift();
  }

  /** A job of this priority has just held the line for so many milliseconds. */
  charge(priority: Priority, lineTime: number): void {
    const lane = this.#laneOf(priority);
    const { share, burst = 0 } = lane;
    if (share === undefined) return;
    const began = this.#clock.now() - lineTime;
    // Time that no other wanted is not held against it.
    const paidUntil = Math.min(Math.max(lane.restsUntil, began - burst * (1 / share - 1)), began);
    lane.restsUntil = paidUntil + lineTime / share;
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
    let resting: Lane | undefined;
    for (const lane of this.#lanes) {
      if (lane.jobs.length === 0) continue;
      if (this.#rests(lane)) {
        resting ??= lane;
        continue;
      }
      // A missed turn is made up at the cost of polls, never of a command.
      const missed = Number(lane.missedTurn && this.sizeOf('command') === 0);
      if (lane.passedOver + missed >= lane.patience) return lane;
      highest ??= lane;
      if (lane.holdsOthers) break;
    }
    return highest ?? resting;
  }

  #rests({ priority, share, restsUntil }: Lane): boolean {
    if (priority === 'bulk' && this.sizeOf('watch') <= FEW_WATCHES) return false;
    return share !== undefined && restsUntil > this.#clock.now();
  }

  #laneOf(priority: Priority): Lane {
    return this.#lanes[PRIORITIES.indexOf(priority)] as Lane;
  }
}
