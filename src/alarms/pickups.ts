import type { Clock, Timer } from '../support/clock';
import type { AlarmList } from './alarm-list';
import { idOf, type Observation } from './observation';
import type { Source } from './source';

/** Milliseconds for which a pickup waits for a trip that the same poll has found. */
const WAIT_FOR_TRIP = 50;
/** Pickups within this many milliseconds of a trip belong to the same fault. */
const SAME_FAULT = 3000;

interface Pickup {
  observation: Observation;
  /** Whether its own stage's trip flag is set. */
  isTripping: () => boolean;
  endedAt?: number;
  timer?: Timer;
}

/** With `combineTrips`, a pickup has its own row only if no trip belongs to it. */
export class Pickups {
  readonly #list: AlarmList;
  readonly #clock: Clock;
  readonly #devices = new WeakMap<Source, { trippedAt: number; pickups: Map<string, Pickup> }>();
  readonly #held = new Set<Pickup>();

  constructor(list: AlarmList, clock: Clock) {
    this.#list = list;
    this.#clock = clock;
  }

  observe(observation: Observation, isTripping: () => boolean): void {
    const { source, point, active } = observation;
    const { pickups } = this.#deviceOf(source);
    const known = pickups.get(point);
    const standing = known?.endedAt === undefined ? known : undefined;
    if (active && !this.#list.isActive(idOf(observation))) {
      if (!standing?.timer) pickups.set(point, this.#hold({ observation, isTripping }, WAIT_FOR_TRIP));
      return;
    }
    if (active === false && standing) {
      if (standing.timer) this.#release(standing);
      standing.endedAt = this.#clock.now();
    } else if (active && !standing) {
      pickups.set(point, { observation, isTripping });
    }
    this.#list.apply(observation);
  }

  /** Takes the rows of this fault's pickups off the list. Returns whether one of them was the first out. */
  explain(source: Source, ownPickup: string | undefined): boolean {
    const device = this.#deviceOf(source);
    const now = (device.trippedAt = this.#clock.now());
    let wasFirstOut = false;
    for (const [point, pickup] of device.pickups) {
      const entry = this.#list.entries.get(idOf(pickup.observation));
      const isOfThisFault = now - (pickup.endedAt ?? now) < SAME_FAULT;
      if (!entry || !isOfThisFault || entry.state === 'shelved') continue;
      if (entry.facts.acknowledged && point !== ownPickup) continue;
      wasFirstOut ||= entry.facts.firstOut;
      this.#list.remove(entry, 'removed');
      if (pickup.endedAt === undefined) this.#hold(pickup, SAME_FAULT);
    }
    return wasFirstOut;
  }

  close(): void {
    for (const pickup of this.#held) this.#release(pickup);
  }

  /** A pickup that is still active after another stage's trip gets its own row. */
  #hold(pickup: Pickup, milliseconds: number): Pickup {
    pickup.timer?.cancel();
    pickup.timer = this.#clock.after(milliseconds, () => {
      const left = this.#leftOfFault(pickup);
      if (left > 0) this.#hold(pickup, left);
      else this.#release(pickup);
    });
    this.#held.add(pickup);
    return pickup;
  }

  #release(pickup: Pickup): void {
    pickup.timer?.cancel();
    pickup.timer = undefined;
    this.#held.delete(pickup);
    if (this.#leftOfFault(pickup) <= 0 && !pickup.isTripping()) this.#list.apply(pickup.observation);
  }

  #leftOfFault({ observation }: Pickup): number {
    return this.#deviceOf(observation.source).trippedAt + SAME_FAULT - this.#clock.now();
  }

  #deviceOf(source: Source): { trippedAt: number; pickups: Map<string, Pickup> } {
    const device = this.#devices.get(source) ?? { trippedAt: -Infinity, pickups: new Map<string, Pickup>() };
    this.#devices.set(source, device);
    return device;
  }
}
