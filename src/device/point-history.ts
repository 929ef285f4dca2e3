import type { Condition } from './point';

/** The past of one point, for the conditions whose severity depends on it. */
export class PointHistory {
  /** The last value that was not null, so that an outage hides no change. */
  value: unknown = null;
  /** The point's hardware, such as a channel's module, has been seen to be present. */
  wasPresent = false;
  #since = 0;
  #dependsOnTime = true;

  /** Whether this reading is certain to give the same result as the last one. */
  isSettledAt(value: unknown): boolean {
    return value === this.value && !this.#dependsOnTime;
  }

  /**
   * Notes a reading that is not null, and gives its condition in the light of the earlier ones.
   * @param now milliseconds on the steady clock
   * @param allowance milliseconds by which a condition may fall short of its time
   */
  judge(value: unknown, condition: Condition, now: number, allowance = 0): Condition {
    if (value !== this.value) [this.value, this.#since] = [value, now];
    const { ifLasting, ifLost, isInconclusive } = condition;
    this.#dependsOnTime = ifLasting !== undefined;
    this.wasPresent ||= !ifLost && !isInconclusive;
    const isGrave = ifLasting ? now - this.#since + allowance >= ifLasting.after : this.wasPresent;
    const severity = ifLasting?.severity ?? ifLost;
    return isGrave && severity ? { ...condition, active: true, severity } : condition;
  }

  /** For what is known from elsewhere: this value has lasted, or is a loss. */
  assumeGrave(value: unknown, { ifLost }: Condition): void {
    [this.value, this.#since] = [value, -Infinity];
    if (ifLost) this.wasPresent = true;
  }
}
