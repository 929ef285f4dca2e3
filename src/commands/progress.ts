import { DEVICE_FAILURE } from '../modbus/exceptions';
import { asSubstationError, hasCode, SubstationError } from '../support/errors';
import { en, label, listOf, type Label } from '../support/label';
import { valueAt } from '../support/tree';

/** How far a write of several things got. It is the `cause` of the error that ends it. */
export interface WriteProgress {
  written: string[];
  /**
   * Settings that were sent without a reply, written in part, or read back as neither the old nor the new
   * value.
   */
  uncertain: string[];
  notWritten: string[];
}

/** Whether the write that ended in this error may have had an effect. Exception 04 means "not fully carried out". */
export function mayHaveActed(error: unknown): boolean {
  if (hasCode(error, 'DEVICE_EXCEPTION')) return valueAt(error.cause, ['exception']) === DEVICE_FAILURE;
  return hasCode(error, 'OUTCOME_UNKNOWN');
}

const MAX_NAMED = 40;

function listed(names: readonly string[]): Label {
  const more =
    names.length > MAX_NAMED
      ? en` and ${names.length - MAX_NAMED} more`.ru` и ещё ${names.length - MAX_NAMED}`
      : '';
  return names.length === 0
    ? label('nothing', 'ничего')
    : listOf([listOf(names.slice(0, MAX_NAMED)), more], '');
}

/** Catch drops an error's custom fields, so the lists go into both the message and the cause. */
export function halfwayError(error: unknown, progress: WriteProgress): SubstationError {
  const { code, text, brief, cause } = asSubstationError(error, 'BAD_REPLY');
  const { written, uncertain, notWritten } = progress;
  const doubt =
    uncertain.length > 0
      ? en` Uncertain: ${listed(uncertain)}.`.ru` Под вопросом: ${listed(uncertain)}.`
      : '';
  return new SubstationError(
    code,
    en`${text} Written: ${listed(written)}.${doubt} Not written: ${listed(notWritten)}.`
      .ru`${text} Записано: ${listed(written)}.${doubt} Не записано: ${listed(notWritten)}.`,
    {
      brief,
      cause: { ...(cause as object | undefined), ...progress },
    },
  );
}
