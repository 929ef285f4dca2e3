import type { UnitHealth } from '../bus/unit-health';
import { DeviceException, ILLEGAL_ADDRESS, ILLEGAL_FUNCTION, isLastingRefusal } from '../modbus/exceptions';
import type { Table } from '../modbus/tables';
import { planValues, type PlannedRead, type Read, type ReadPlan } from '../registers/read-plan';
import type { Clock } from '../support/clock';
import { hasCode } from '../support/errors';

/**
 * Common limits on read length in gateways and devices. They are tried in rising order, so only one read
 * fails.
 */
const USUAL_LIMITS = [1, 2, 4, 8, 10, 16, 20, 24, 32, 40, 50, 60, 64, 100, 120];
/** The gateway or the device may have been replaced by a better one, so what was learned is tried again. */
const TRUSTED_FOR = 60 * 60_000;
/** A read that is refused for another reason is not searched at every poll. */
const SEARCH_PAUSE = 60_000;
/** A read may be too long if it gets no reply this many times in a row while other reads do. */
export const SILENCES_UNTIL_SEARCH = 2;
/** Replies also get lost, so a search takes silence for a limit only after this many reads of one length. */
const SILENCES_UNTIL_LIMIT = 3;

type Fetch = (read: Read) => Promise<void>;

const keyOf = ({ space, address, count }: Read): string => `${space} ${address} ${count}`;
const isUnanswered = (error: unknown): boolean => hasCode(error, 'TIMEOUT', 'BAD_REPLY', 'OFFLINE');
const mayBeTooLong = (error: unknown): error is DeviceException =>
  isLastingRefusal(error) && error.exception !== ILLEGAL_FUNCTION;

/** A read that has just failed is not sent again: its first use gets the same error. */
function replaying(failed: Read, error: unknown, fetch: Fetch): Fetch {
  let isUsed = false;
  return async (read) => {
    if (isUsed || read !== failed) return fetch(read);
    isUsed = true;
    throw error;
  };
}

/**
 * Splits reads that a unit or its gateway refuses, because they include unmapped registers or are too long.
 */
export class ReadSplitter {
  readonly #health: UnitHealth;
  readonly #clock: Clock;
  readonly #limits = new Map<Table, { count: number; foundAt: number }>();
  readonly #holesRefusedAt = new WeakMap<PlannedRead, number>();
  readonly #searchedInVainAt = new WeakMap<PlannedRead, number>();
  readonly #silences = new Map<string, { count: number; replies: number }>();
  #hasFailed = false;

  constructor(health: UnitHealth, clock: Clock) {
    this.#health = health;
    this.#clock = clock;
  }

  async load(plan: ReadPlan, fetch: Fetch): Promise<void> {
    for (const read of plan) {
      if (this.#hasFailed && this.#mayNeedCare(read)) {
        await this.#loadWithCare(read, fetch);
        continue;
      }
      try {
        await fetch(read);
      } catch (error) {
        this.#hasFailed = true;
        await this.#loadWithCare(read, replaying(read, error, fetch));
      }
    }
  }

  #mayNeedCare(read: PlannedRead): boolean {
    return this.#limits.size > 0 || this.#silences.size > 0 || this.#holesRefusedAt.has(read);
  }

  async #loadWithCare(read: PlannedRead, fetch: Fetch): Promise<void> {
    const avoidsHoles = this.#ageOf(this.#holesRefusedAt.get(read)) < TRUSTED_FOR;
    try {
      await this.#loadParts(read, avoidsHoles, fetch);
    } catch (error) {
      const mayBeTheHoles = error instanceof DeviceException && error.exception === ILLEGAL_ADDRESS;
      if (avoidsHoles || !mayBeTheHoles || read.withoutHoles.length === 1) throw error;
      await this.#loadParts(read, true, fetch);
      // Only now is it clear that the holes were to blame.
      this.#holesRefusedAt.set(read, this.#clock.now());
    }
  }

  async #loadParts(read: PlannedRead, avoidsHoles: boolean, fetch: Fetch): Promise<void> {
    const maxGap = avoidsHoles ? 0 : Infinity;
    const limit = this.#limits.get(read.space);
    const isDueAgain = limit && read.count > limit.count && this.#ageOf(limit.foundAt) >= TRUSTED_FOR;
    const maxRegisters = isDueAgain ? undefined : limit?.count;
    const isWhole = !avoidsHoles && read.count <= (maxRegisters ?? Infinity);
    for (const part of isWhole ? [read] : planValues(read.values, { maxRegisters, maxGap })) {
      if (part.values.length > 1 && (isDueAgain || this.#keepsSilentOn(part))) {
        await this.#search(part, fetch);
        continue;
      }
      try {
        await fetch(part);
        if (this.#silences.size > 0) this.#silences.delete(keyOf(part));
      } catch (error) {
        if (isUnanswered(error)) this.#countSilence(part);
        if (!this.#isWorthSearching(read, part, error)) throw error;
        await this.#search(part, fetch).catch((failure: unknown) => {
          if (isLastingRefusal(failure)) this.#searchedInVainAt.set(read, this.#clock.now());
          throw failure;
        });
      }
    }
  }

  #isWorthSearching(read: PlannedRead, part: PlannedRead, error: unknown): boolean {
    if (!mayBeTooLong(error) || part.values.length === 1) return false;
    // The holes are the likelier cause, so they go first.
    if (error.exception === ILLEGAL_ADDRESS && part.withoutHoles.length > 1) return false;
    return this.#ageOf(this.#searchedInVainAt.get(read)) >= SEARCH_PAUSE;
  }

  /**
   * Tries longer and longer reads until one fails. The limit is kept only if the whole read then works in
   * parts.
   */
  async #search(read: PlannedRead, fetch: Fetch): Promise<void> {
    this.#silences.delete(keyOf(read));
    const split = (maxRegisters: number): readonly PlannedRead[] =>
      planValues(read.values, { maxRegisters, maxGap: Infinity });
    let served: Read | undefined;
    let count = 0;
    for (const candidate of [...USUAL_LIMITS.filter((limit) => limit < read.count), read.count]) {
      const parts = split(candidate);
      const longest = parts.reduce((a, b) => (b.values.length > 1 && b.count > a.count ? b : a));
      for (let attempt = 1; longest.count > (served?.count ?? 0); attempt++) {
        try {
          await fetch(longest);
          served = longest;
        } catch (error) {
          if (!served || !(mayBeTooLong(error) || isUnanswered(error))) throw error;
          if (mayBeTooLong(error) || attempt === SILENCES_UNTIL_LIMIT) {
            for (const part of split(count)) await fetch(part);
            // Around a hole the parts may all be shorter than `count`, which is then unproven.
            this.#limits.set(read.space, {
              count: Math.min(count, served.count),
              foundAt: this.#clock.now(),
            });
            return;
          }
          // Two failures in a row would take the unit offline.
          await fetch(served);
        }
      }
      count = candidate;
    }
    // A longer read may still fail, so it is searched in its turn.
    const limit = this.#limits.get(read.space);
    if (limit && read.count > limit.count)
      this.#limits.set(read.space, { count: read.count, foundAt: -Infinity });
  }

  #countSilence(read: Read): void {
    const { replies } = this.#health;
    const { count = 0, replies: before } = this.#silences.get(keyOf(read)) ?? {};
    // A unit that has answered nothing since is simply dead.
    if (replies !== before) this.#silences.set(keyOf(read), { count: count + 1, replies });
  }

  #keepsSilentOn(read: Read): boolean {
    return this.#silences.size > 0 && (this.#silences.get(keyOf(read))?.count ?? 0) >= SILENCES_UNTIL_SEARCH;
  }

  #ageOf(time = -Infinity): number {
    return this.#clock.now() - time;
  }
}
