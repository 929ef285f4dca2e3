// Tells a device that ignores some reads from one that is dead.
import type { UnitAccess } from '../../device/unit-access';
import { GATEWAY_NO_REPLY, ignoreRefusal } from '../../modbus/exceptions';
import { overlaps, type Read } from '../../registers/read-plan';
import { hasCode, SubstationError } from '../../support/errors';
import { en } from '../../support/label';
import { valueAt } from '../../support/tree';

/** An ignored read costs a timeout. Trying them again takes no more of a line's time than this share. */
const RETRY_SHARE = 0.05;
const SHORTEST_RETRY_PAUSE = 5000;
/** Its multiples lie far apart. Registers that are ignored mostly lie side by side. */
const GOLDEN_SECTION = 0.618034;

/** The request went out, and no reply came. */
export const isSilence = (error: unknown): error is SubstationError =>
  hasCode(error, 'TIMEOUT') ||
  (hasCode(error, 'OFFLINE') && valueAt(error.cause, ['exception']) === GATEWAY_NO_REPLY);

/** One attempt, whose silence does not count against the unit. */
export const asTrial = (access: UnitAccess): UnitAccess => access.asSurvey().with({ mayBeIgnored: true });

export function ignoredError({ space, address }: Read): SubstationError {
  return new SubstationError(
    'TIMEOUT',
    en`The device ignores reads of ${space} ${address}, and answers others. Check that row and "addressing".`
      .ru`Устройство не отвечает на чтение ${space} ${address}, хотя отвечает на другие запросы. Проверьте эту строку и "addressing".`,
  );
}

/** What one unit ignores. All who read it share this, so that only one of them waits to find it out. */
export class IgnoredReads extends Set<string> {
  #retryAt = -Infinity;

  isDue({ bus }: UnitAccess): boolean {
    return bus.clock.now() >= this.#retryAt;
  }

  /** A read has just been ignored. */
  note(key: string, { bus, unit }: UnitAccess): void {
    this.add(key);
    bus.units.get(unit).ignoresReads = true;
    const units = bus.units.expected().filter(([, health]) => health.ignoresReads).length;
    this.#retryAt =
      bus.clock.now() + Math.max(SHORTEST_RETRY_PAUSE, (units * bus.config.timeout) / RETRY_SHARE);
  }
}

/** A value that the device has just answered for. It has no words if the answer was a refusal. */
export interface SignOfLife extends Read {
  readonly words: number[] | undefined;
}

/** Asks a silent device for one value after another, and goes on from there the next time. */
export class LifeCheck {
  readonly #order: readonly Read[];
  #asked = 0;

  /** @param failed its own values are asked last */
  constructor(values: readonly Read[], failed: Read) {
    this.#order = values
      .map((value, index) => ({
        value,
        rank: Number(overlaps(value, failed)) + (((index + 1) * GOLDEN_SECTION) % 1),
      }))
      .sort((a, b) => a.rank - b.rank)
      .map(({ value }) => value);
  }

  /** Rejects with the last silence. */
  async run(attempts: readonly UnitAccess[]): Promise<SignOfLife> {
    let silence: unknown;
    for (const access of attempts) {
      const value = this.#order[this.#asked % this.#order.length] as Read;
      try {
        return {
          ...value,
          words: await access.read(value.space, value.address, value.count).catch(ignoreRefusal),
        };
      } catch (error) {
        if (!isSilence(error)) throw error;
        this.#asked++;
        silence = error;
      }
    }
    throw silence;
  }
}
