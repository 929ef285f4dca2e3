import type { Clock } from '../support/clock';
import type { UnitTable } from './unit-table';

const MIN_TIMEOUTS = 3;
/** A unit that is seldom asked must not keep a dead connection alive for longer than this. */
const LONGEST_SILENCE = 30_000;

/** Tells a TCP peer that has vanished without closing from some dead units behind a living one. */
export class SilentPeerWatch {
  readonly #units: UnitTable;
  readonly #clock: Clock;
  #silentSince = -Infinity;
  #timeouts = 0;

  constructor(units: UnitTable, clock: Clock) {
    this.#units = units;
    this.#clock = clock;
  }

  connected(): void {
    this.#restart(this.#clock.now());
  }

  /** To be asked after each timeout. */
  isPeerGone(lastHeardAt: number): boolean {
    if (lastHeardAt > this.#silentSince) this.#restart(lastHeardAt);
    if (++this.#timeouts < MIN_TIMEOUTS) return false;
    const haveAllMissed = this.#units.expected().every(([, health]) => health.lastMissAt > this.#silentSince);
    return haveAllMissed || this.#clock.now() - this.#silentSince >= LONGEST_SILENCE;
  }

  #restart(at: number): void {
    this.#silentSince = at;
    this.#timeouts = 0;
  }
}
