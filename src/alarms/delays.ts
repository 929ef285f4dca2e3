import type { Clock, Timer } from '../support/clock';
import { idOf, type Observation } from './observation';
import { TRAVEL_ALLOWANCE } from './signals';
import type { Source } from './source';

interface Delay {
  readonly first: Observation;
  /** On the steady clock. */
  readonly since: number;
  timer?: Timer;
}

/** Holds active conditions back for their rule's delay. */
export class Delays {
  readonly #clock: Clock;
  readonly #pass: (observation: Observation) => void;
  readonly #running = new Map<string, Delay>();

  constructor(clock: Clock, pass: (observation: Observation) => void) {
    this.#clock = clock;
    this.#pass = pass;
  }

  /** A signal lasts until an event ends it. A limit must be shown by readings that span its delay. */
  hold(observation: Observation): void {
    const id = idOf(observation);
    const known = this.#running.get(id);
    if (known && observation.limit === null) return;
    known?.timer?.cancel();
    const now = this.#clock.now();
    const span = known ? Date.parse(observation.time) - Date.parse(known.first.time) : -1;
    // A negative span means that the clock was set back.
    const delay: Delay = known && span >= 0 ? known : { first: observation, since: now };
    this.#running.set(id, delay);
    const left = 1000 * observation.delay - (now - delay.since);
    const { silence = observation.limit === null ? 0 : null } = observation;
    const end = (): void => {
      this.#running.delete(id);
      this.#pass(observation);
    };
    if (span >= 1000 * observation.delay && left <= TRAVEL_ALLOWANCE) end();
    else if (silence !== null) delay.timer = this.#clock.after(Math.max(0, left) + silence, end);
  }

  cancel(id: string): void {
    this.#running.get(id)?.timer?.cancel();
    this.#running.delete(id);
  }

  /** Readings before and after an outage do not show that a value lasted. */
  cancelLimitsOf(sources: ReadonlySet<Source>): void {
    for (const [id, { first }] of this.#running)
      if (first.limit !== null && sources.has(first.source)) this.cancel(id);
  }

  close(): void {
    for (const id of this.#running.keys()) this.cancel(id);
  }
}
