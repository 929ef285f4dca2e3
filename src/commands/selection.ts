import type { Clock } from '../support/clock';
import { SubstationError } from '../support/errors';
import { en, label, type Label } from '../support/label';
import type { Control } from './orders';
import type { TripWatch } from './trip-watch';

export const SELECTION_LASTS = 10_000;

/** A screen, or the like. It always selects first, and only it can confirm or cancel what it has selected. */
export interface Client {
  readonly id: string;
  /** Default: true. */
  readonly mayControl?: boolean;
}

/** What a client has selected. */
export interface ClientSelection extends Control {
  readonly client: string;
  /** Milliseconds. */
  readonly left: number;
}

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
  #held: (Control & { until: number; watch?: TripWatch; client?: string }) | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Only for a selection to close. The selection ends when the watch sees a trip or an outage. */
  get watch(): TripWatch | undefined {
    return this.#held?.watch;
  }

  get ofClient(): ClientSelection | undefined {
    const held = this.#held;
    const left = (held?.until ?? -Infinity) - this.#clock.now();
    if (held?.client === undefined || left <= 0) return undefined;
    return { target: held.target, value: held.value, client: held.client, left };
  }

  hold({ target, value }: Control, watch: TripWatch | undefined, client: Client | undefined): void {
    this.#held = { target, value, until: this.#clock.now() + SELECTION_LASTS, watch, client: client?.id };
  }

  /** Returns what was selected, if it had not yet ended. */
  drop(client: Client | undefined): Control | undefined {
    const held = this.#held;
    if (client && held?.client !== client.id) return undefined;
    this.#held = undefined;
    const stands = held && this.#clock.now() < held.until && !held.watch?.finding;
    return stands ? { target: held.target, value: held.value } : undefined;
  }

  /** Throws NOT_SELECTED. Returns the selection's watch. */
  use(control: Control, client: Client | undefined): TripWatch | undefined {
    const held = this.#held;
    if (client && held?.client !== client.id) {
      throw new SubstationError(
        'NOT_SELECTED',
        label(
          'This was not selected from here. Select it again.',
          'Отсюда такая команда не выбрана. Выберите её снова.',
        ),
      );
    }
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
