import type { Member } from './members';
import type { BreakerMemory } from './memory';
import type { Positions } from './state';

/** All in milliseconds. A breaker's contact may show an opening this long after the trip or the command. */
const CONTACT_LAG = 3000;
/** A relay may show its trip a little after its breaker has opened. */
const TRIP_LAG = 500;
/** An opening is told after this long, though its relay has not answered. */
const LONGEST_WAIT = 5000;

/** A device that may explain an opening. */
export interface PolledDevice {
  readonly member: Member;
  readonly isGood: boolean;
  readonly polledAt: number;
}

export interface BreakerFacts {
  readonly now: number;
  readonly positions: Positions;
  /** When the breaker's position was read. */
  readonly readAt: number;
  readonly isLocal: boolean;
  readonly relay?: PolledDevice;
  /** The device that shows the Local key. */
  readonly key?: PolledDevice;
}

/** Counts the openings of one breaker, and finds those that no command and no trip explains. */
export class BreakerWatch {
  readonly memory: BreakerMemory;
  #closedAt = -Infinity;
  /** Until when each trip or command since the last opening may act. */
  #causes: (() => number)[] = [];
  #opening: { at: number; isLocal: boolean; hasAsked: boolean } | undefined;

  constructor(memory: BreakerMemory, now: number) {
    this.memory = memory;
    if (memory.mayOpen) this.#causes.push(() => now);
  }

  /** A command to open also tells that the operator knows of an earlier opening. */
  noteCommand(endsAt: () => number): void {
    if (this.memory.wasClosed) this.#causes.push(endsAt);
    else this.memory.unexplained = null;
    this.memory.mayOpen = this.#hasCause;
  }

  see({ now, positions, readAt, isLocal, relay, key }: BreakerFacts): void {
    const { memory } = this;
    if (relay?.isGood && this.#hasTripped(relay.member)) this.#causes.push(() => now);
    if (positions.breaker === 'open' && memory.wasClosed)
      this.#opening ??= { at: now, isLocal, hasAsked: false };
    const opening = this.#opening;
    if (opening) {
      const unheard = [relay ?? [], key?.isGood && !opening.isLocal ? key : []]
        .flat()
        .filter(({ isGood, polledAt }) => !isGood || polledAt < opening.at + TRIP_LAG);
      const isExplained = this.#hasCause;
      if (!isExplained && unheard.length > 0 && now < opening.at + LONGEST_WAIT) {
        if (now >= opening.at + TRIP_LAG && !opening.hasAsked)
          for (const { member } of unheard) void member.poller.pollNow();
        opening.hasAsked ||= now >= opening.at + TRIP_LAG;
        return;
      }
      memory.unexplained = isExplained ? null : opening.isLocal || isLocal ? 'local' : 'remote';
      memory.operations++;
      memory.wasClosed = false;
      [this.#opening, this.#causes] = [undefined, []];
    } else if (positions.breaker === 'closed') {
      Object.assign(memory, { wasClosed: true, unexplained: null });
      this.#closedAt = readAt;
    } else if (positions.disconnector === 'open' || positions.earthing === 'closed') {
      // Somebody has taken the bay out of service.
      memory.unexplained = null;
    }
    this.#causes = this.#causes.filter((endsAt) => endsAt() + CONTACT_LAG > this.#closedAt);
    memory.mayOpen = memory.wasClosed && this.#hasCause;
  }

  get #hasCause(): boolean {
    return this.#causes.some((endsAt) => endsAt() > -Infinity);
  }

  /** Since the last look. A flag that stays set, as of a stage that only signals, explains nothing. */
  #hasTripped({ device }: Member): boolean {
    const { breaker } = device.model;
    if (!breaker) return false;
    const before = this.memory.trips;
    const flags = [...breaker.latches, ...breaker.trips].map((field) => device.lastRead(field));
    const count = device.lastRead(breaker.tripCounter);
    this.memory.trips = { count, flags };
    if (!before) return false;
    const isCounted =
      count !== before.count && !(breaker.hasReclosed && device.lastRead(breaker.hasReclosed));
    return isCounted || flags.some((isSet, index) => isSet && !before.flags[index]);
  }
}
