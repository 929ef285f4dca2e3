import type { Bus } from '../bus/bus';
import type { DeviceEvent } from '../polling/event-detector';
import { asSubstationError, type ErrorCode, type SubstationError } from '../support/errors';
import { label, type Label } from '../support/label';
import { Notifier } from '../support/notifier';
import { copyJson, valueAt } from '../support/tree';
import { mayHaveActed } from './progress';

const OUTCOMES = {
  accepted: label('accepted', 'принято'),
  refused: label('refused', 'отклонено'),
  failed: label('failed', 'не выполнено'),
  unknown: label('outcome unknown', 'результат неизвестен'),
};
export type Outcome = keyof typeof OUTCOMES;

const REFUSALS: readonly ErrorCode[] = [
  'BAD_INPUT',
  'NOT_ALLOWED',
  'NOT_SELECTED',
  'WRONG_DEVICE',
  'DEVICE_EXCEPTION',
];

/** A write or a refusal. Its point is `audit.` and the command. It is never `active`: it is no alarm. */
export interface AuditEvent extends DeviceEvent {
  value: Outcome;
  /** What was asked for, or what came of it. */
  detail: Record<string, unknown>;
  error?: { code: ErrorCode; message: string };
}

/** What a command says of itself, as it learns it. */
export interface Entry {
  subject: Label;
  detail: Readonly<Record<string, unknown>>;
  /** It ended well without a write, so there is nothing to tell. */
  isIdle?: boolean;
}

export class AuditTrail extends Notifier<AuditEvent> {
  readonly #bus: Bus;

  constructor(bus: Bus) {
    super();
    this.#bus = bus;
  }

  /** Does the work, and gives one event however it ends. */
  async record<T>(command: string, subject: Label, work: (entry: Entry) => Promise<T> | T): Promise<T> {
    const entry: Entry = { subject, detail: {} };
    let result: T;
    try {
      result = await work(entry);
    } catch (error) {
      this.#tell(command, entry, asSubstationError(error, 'BAD_INPUT'));
      throw error;
    }
    if (!entry.isIdle) this.#tell(command, entry);
    return result;
  }

  #tell(command: string, { subject, detail }: Entry, error?: SubstationError): void {
    const { settings, clock } = this.#bus;
    const outcome = outcomeOf(error);
    this.notify({
      timestamp: settings.timezone.format(clock.epoch()),
      point: `audit.${command}`,
      value: outcome,
      previous: null,
      label: `${subject[settings.language]}: ${OUTCOMES[outcome][settings.language]}`,
      severity: error ? 'warning' : 'info',
      active: false,
      detail: copyJson(detail),
      ...(error && { error: { code: error.code, message: error.message } }),
    });
  }
}

function outcomeOf(error: SubstationError | undefined): Outcome {
  if (!error) return 'accepted';
  if (error.code === 'OUTCOME_UNKNOWN') return 'unknown';
  const lists = ['written', 'uncertain'].map((key) => valueAt(error.cause, [key]));
  const hasChangedSomething = lists.some((list) => Array.isArray(list) && list.length > 0);
  return REFUSALS.includes(error.code) && !hasChangedSomething && !mayHaveActed(error) ? 'refused' : 'failed';
}

/** The event as one line for a log. */
export function auditLine({ point, value, detail, error }: AuditEvent): string {
  const details = Object.keys(detail).length > 0 ? ` ${JSON.stringify(detail)}` : '';
  return `${point}${details}: ${value}.${error ? ` ${error.code}: ${error.message}` : ''}`;
}
