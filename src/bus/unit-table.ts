import type { Clock } from '../support/clock';
import { UnitHealth } from './unit-health';

/** By a connection's identity: the units of the last bus that had it. */
const lastUsers = new WeakMap<object, UnitTable>();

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

  /** A modem has dialled in. If an earlier bus had this connection, the replies owed to that may still come. */
  takeOver(connection: object): void {
    const earlier = lastUsers.get(connection) ?? this;
    lastUsers.set(connection, this);
    for (const [unit, { owed }] of earlier.#units) if (!owed.isEmpty) this.get(unit).owed = owed;
    for (const health of this.#units.values()) health.endBackOff();
  }

  lostLink(): void {
    for (const health of this.#units.values()) health.lostLink();
  }
}
