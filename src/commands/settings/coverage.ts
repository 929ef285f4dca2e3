import type { Effect } from '../../device/effect';
import type { RegisterImage } from '../../registers/image';

/** The conditions under which an effect happens with one set of settings. */
export class Coverage {
  readonly isEmpty: boolean;
  readonly #conditions: Effect['conditions'];
  readonly #values: readonly unknown[];

  constructor({ conditions }: Effect, image: RegisterImage) {
    this.#conditions = conditions;
    this.#values = conditions.map(({ field }) => field.decode(image));
    this.isEmpty = conditions.some(({ isGate }, index) => isGate && this.#values[index] !== true);
  }

  hasSameValuesAs(other: Coverage): boolean {
    return this.#values.every((value, index) => value === other.#values[index]);
  }

  isWithin(other: Coverage): boolean {
    return other.coversCommonPartOf(this, this);
  }

  /** Whether it includes everything that both of these include. `false` may be wrong, but `true` never is. */
  coversCommonPartOf(first: Coverage, second: Coverage): boolean {
    if (first.isEmpty || second.isEmpty) return true;
    const admits = (part: Coverage, index: number): boolean => {
      const [value, own] = [part.#values[index], this.#values[index]];
      return value === own || this.#conditions[index]?.isNarrower(value, own) === true;
    };
    return !this.isEmpty && this.#values.every((_, index) => admits(first, index) || admits(second, index));
  }
}
