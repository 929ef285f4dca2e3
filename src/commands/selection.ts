import type { Clock } from '../support/clock';
import { SubstationError } from '../support/errors';
import { en, label, type Label } from '../support/label';
import type { Control } from './orders';
import type { TripWatch } from './trip-watch';

export const SELECTION_LASTS = 10_000;

const wordsFor = ({ target, value }: Control): string => `${target} = ${String(value)}`;

function refusal(reason: Label, control: Control): SubstationError {
  return new SubstationError(
    'NOT_SELECTED',
    en`${reason}. Select ${wordsFor(control)}, then send the control within ${SELECTION_LASTS / 1000} s.`
      .ru`${reason}. Выберите ${wordsFor(control)}, затем отправьте команду в течение ${SELECTION_LASTS / 1000} с.`,
  );
}

/** Throws NOT_SELECTED if the watch has found something. */
export function refuseIfEnded(watch: TripWatch | undefined, control: Control): void {
  if (watch?.finding)
    throw refusal(
      en`The selection has ended, because the relay ${watch.finding}. Check the feeder`
        .ru`Выбор снят, так как реле ${watch.finding}. Проверьте присоединение`,
      control,
    );
}

/** Select before operate. There is one selection at a time, and it serves once. */
export class Selection {
  readonly #clock: Clock;
  #held: (Control & { until: number; watch: TripWatch | undefined }) | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Only for a selection to close. The selection ends when the watch sees a trip or an outage. */
  get watch(): TripWatch | undefined {
    return this.#held?.watch;
  }

  hold({ target, value }: Control, watch?: TripWatch): void {
    this.#held = { target, value, until: this.#clock.now() + SELECTION_LASTS, watch };
  }

  /** Returns what was selected, if it had not yet ended. */
  drop(): Control | undefined {
    const held = this.#held;
    this.#held = undefined;
    const stands = held && this.#clock.now() < held.until && !held.watch?.finding;
    return stands ? { target: held.target, value: held.value } : undefined;
  }

  /** Throws NOT_SELECTED. Returns the selection's watch. */
  use(control: Control): TripWatch | undefined {
    const held = this.#held;
    if (!held) throw refusal(label('Nothing is selected', 'Ничего не выбрано'), control);
    if (this.#clock.now() >= held.until)
      throw refusal(label('The selection has expired', 'Время выбора истекло'), control);
    if (held.target !== control.target || held.value !== control.value)
      throw refusal(en`What is selected is ${wordsFor(held)}`.ru`Выбрано другое: ${wordsFor(held)}`, control);
    this.#held = undefined;
    refuseIfEnded(held.watch, control);
    return held.watch;
  }
}
