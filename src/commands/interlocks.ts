import { SubstationError } from '../support/errors';
import { en, label, type Label } from '../support/label';
import { Properties } from '../support/properties';
import { readBoolean } from '../support/typed-values';

export interface OverrideOption {
  /** Passes the interlocks. Default: false. */
  override?: unknown;
}

/** The interlocks as they stand for one message. */
export class Interlocks {
  readonly isOn: boolean;
  readonly #options: OverrideOption;
  readonly #overridden: string[] = [];

  constructor(isOn: boolean, options: OverrideOption) {
    this.isOn = isOn;
    this.#options = options;
  }

  /** For the audit trail. */
  get detail(): { override?: true; overridden?: string[] } {
    if (readBoolean(this.#options.override) !== true) return {};
    return { override: true, overridden: [...this.#overridden] };
  }

  /**
   * Throws NOT_ALLOWED, unless the interlocks are off or the message overrides them.
   * @param interlock its name, for `error.cause` and the audit trail
   * @param reason whole sentences: what is in the way, and the remedy
   * @param brief what is in the way, for an operator
   * @param isFirm no override passes it
   */
  enforce(
    interlock: string,
    reason: Label,
    brief = label('interlocked', 'блокировка'),
    isFirm = false,
  ): void {
    if (!this.isOn) return;
    if (isFirm) {
      const text = en`${reason} No override passes this interlock.`
        .ru`${reason} Эту блокировку обойти нельзя.`;
      throw new SubstationError('NOT_ALLOWED', text, { cause: { interlock }, brief });
    }
    if (Properties.ofArguments(this.#options).boolean('override', false)) {
      if (!this.#overridden.includes(interlock)) this.#overridden.push(interlock);
      return;
    }
    throw new SubstationError(
      'NOT_ALLOWED',
      en`${reason} To pass this interlock, set msg.override to true.`
        .ru`${reason} Чтобы обойти эту блокировку, задайте msg.override равным true.`,
      { cause: { interlock }, brief },
    );
  }
}
