import type { Clock } from '../support/clock';
import { UnitHealth } from './unit-health';

/** The health of every address that has been asked. */
export class UnitTable {
  /** When any unit last answered, on the clock's `now`. */
  lastReplyAt = -Infinity;
  readonly #units = new Map<number, UnitHealth>();
  readonly #clock: Clock;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  get(unit: number): UnitHealth {
    let health = this.#units.get(unit);
    if (!health) this.#units.set(unit, (health = new UnitHealth(this.#clock, this)));
    return health;
  }

  /** The units where somebody expects a device, by ascending address. */
  expected(): [unit: number, health: UnitHealth][] {
    return [...this.#units].filter(([, health]) => health.isExpected).sort(([a], [b]) => a - b);
  }

  mayAnswerLate(unit: number): boolean {
    return (this.#units.get(unit)?.lastMissAt ?? -Infinity) > -Infinity;
  }

  lostLink(): void {
    for (const health of this.#units.values()) health.lostLink();
  }
}
