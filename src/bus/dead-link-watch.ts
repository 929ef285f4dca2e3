import type { Clock } from '../support/clock';
import type { UnitTable } from './unit-table';

const MIN_FAILURES = 3;
/** A connection on which no unit answers is not kept for longer than this. */
const LONGEST_WAIT = 30_000;
/** We cannot dial a modem, and its redial costs money. So only one that has sent nothing for this long is dropped. */
const LONGEST_MODEM_SILENCE = 300_000;

/** Decides whether the connection has died without closing, or only some units have stopped answering. */
export class DeadLinkWatch {
  readonly #units: UnitTable;
  readonly #clock: Clock;
  #since = -Infinity;
  #failures = 0;

  constructor(units: UnitTable, clock: Clock) {
    this.#units = units;
    this.#clock = clock;
  }

  /** The connection is new, or a unit has answered on it. */
  restart(): void {
    this.#since = this.#clock.now();
    this.#failures = 0;
  }

  /**
   * Call it after each failed attempt.
   * @param mayHaveVanished whether a network peer has sent nothing at all. Such a connection is dropped
   * sooner.
   */
  isDead(mayHaveVanished: (since: number) => boolean): boolean {
    if (++this.#failures < MIN_FAILURES) return false;
    if (this.#clock.now() - this.#since >= LONGEST_WAIT) return true;
    return (
      mayHaveVanished(this.#since) &&
      this.#units.expected().every(([, health]) => health.lastMissAt > this.#since)
    );
  }

  /** In place of `isDead`, where the peer dials in. */
  isModemDead(lastHeardAt: number): boolean {
    const silence = this.#clock.now() - Math.max(this.#since, lastHeardAt);
    return ++this.#failures >= MIN_FAILURES && silence >= LONGEST_MODEM_SILENCE;
  }
}
