import type { Clock } from '../support/clock';
import { SubstationError } from '../support/errors';
import type { Control } from './controls';

export const SELECTION_LASTS = 10_000;

const wordsFor = ({ target, value }: Control): string => `${target} = ${String(value)}`;

/** Select before operate. There is one selection at a time, and it serves once. */
export class Selection {
  readonly #clock: Clock;
  #held: (Control & { until: number }) | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  hold({ target, value }: Control): void {
    this.#held = { target, value, until: this.#clock.now() + SELECTION_LASTS };
  }

  /** Returns what was selected, if it had not yet expired. */
  drop(): Control | undefined {
    const held = this.#held;
    this.#held = undefined;
    return held && this.#clock.now() < held.until ? { target: held.target, value: held.value } : undefined;
  }

  /** Throws NOT_SELECTED. */
  use(control: Control): void {
    const held = this.#held;
    const refuse = (reason: string): SubstationError =>
      new SubstationError(
        'NOT_SELECTED',
        `${reason}. Select ${wordsFor(control)}, then send the control within ${SELECTION_LASTS / 1000} s.`,
      );
    if (!held) throw refuse('Nothing is selected');
    if (this.#clock.now() >= held.until) throw refuse('The selection has expired');
    if (held.target !== control.target || held.value !== control.value)
      throw refuse(`What is selected is ${wordsFor(held)}`);
    this.#held = undefined;
  }
}
