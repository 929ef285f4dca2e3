import type { UnitAccess } from '../../device/unit-access';
import { ILLEGAL_FUNCTION, isLastingRefusal, type DeviceException } from '../../modbus/exceptions';
import type { Field } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import {
  planReads,
  planValues,
  type PlannedRead,
  type PlanOptions,
  type Read,
} from '../../registers/read-plan';

export interface Refusal extends Read {
  readonly error: DeviceException;
}

const keyOf = ({ space, address }: Read): string => `${space} ${address}`;

/** Reads those of some fields that a device serves. A table often lists registers that this variant lacks. */
export class ServedReads {
  /** In the order in which they are tried again. */
  readonly refused = new Map<string, Refusal>();
  readonly #values: readonly Read[];
  readonly #limits: PlanOptions;
  #plan: readonly PlannedRead[];

  constructor(fields: readonly Field[], { maxRegisters, maxGap }: PlanOptions) {
    this.#limits = { maxRegisters, maxGap };
    this.#plan = planReads(fields, this.#limits);
    this.#values = this.#plan.flatMap((read) => read.values);
  }

  /** What is refused becomes unknown. Rejects if all of it is: such a device tells us nothing. */
  async load(access: UnitAccess, image: RegisterImage): Promise<void> {
    await this.#tryAgain(access);
    const before = this.refused.size;
    const parts: PlannedRead[] = [];
    try {
      for (const read of this.#plan) {
        try {
          await access.load([read], image);
          parts.push(read);
        } catch (error) {
          parts.push(...(await this.#search(read.values, error, access, image)));
        }
      }
      // A device may serve two blocks, and yet refuse a read across both.
      this.#plan = parts;
    } finally {
      if (this.refused.size > before) this.replan();
    }
    const [refusal] = this.refused.values();
    if (refusal && this.#plan.length === 0) throw refusal.error;
  }

  /** Joins what has been split. */
  replan(): void {
    const served = this.#values.filter((value) => !this.refused.has(keyOf(value)));
    this.#plan = planValues(served, { ...this.#limits, avoid: [...this.refused.values()] });
  }

  /**
   * Retries refused reads, and stops at the first that is refused again. So a poll costs only one extra
   * request, and a device that recovers is soon read in full.
   */
  async #tryAgain(access: UnitAccess): Promise<void> {
    const before = this.refused.size;
    try {
      for (const [key, refusal] of this.refused) {
        this.refused.delete(key);
        try {
          await access.read(refusal.space, refusal.address, refusal.count);
        } catch (error) {
          this.refused.set(key, refusal);
          if (isLastingRefusal(error)) return;
          throw error;
        }
      }
    } finally {
      if (this.refused.size < before) this.replan();
    }
  }

  /** Halves a read that has failed, down to the values that are to blame. Returns the reads that work. */
  async #search(
    values: readonly Read[],
    error: unknown,
    access: UnitAccess,
    image: RegisterImage,
  ): Promise<PlannedRead[]> {
    if (!isLastingRefusal(error)) throw error;
    if (values.length === 1 || error.exception === ILLEGAL_FUNCTION) {
      for (const value of values) {
        image.forget(value);
        this.refused.set(keyOf(value), { ...value, error });
      }
      return [];
    }
    const middle = values.length >> 1;
    const parts: PlannedRead[] = [];
    for (const read of [values.slice(0, middle), values.slice(middle)].flatMap((half) =>
      planValues(half, this.#limits),
    )) {
      try {
        image.store(read.space, read.address, await access.read(read.space, read.address, read.count));
        parts.push(read);
      } catch (failure) {
        parts.push(...(await this.#search(read.values, failure, access, image)));
      }
    }
    return parts;
  }
}
