import { DEVICE_FAILURE } from '../modbus/exceptions';
import { asSubstationError, hasCode, SubstationError } from '../support/errors';
import { valueAt } from '../support/tree';

/** How far a write of several things got. It is the `cause` of the error that ends it. */
export interface Progress {
  written: string[];
  /** Sent without an answer, written in part, or holding something else than before or than wanted. */
  uncertain: string[];
  notWritten: string[];
}

/** Whether the write that ended in this error may have had an effect. Exception 04 means "not fully carried out". */
export function mayHaveActed(error: unknown): boolean {
  if (hasCode(error, 'DEVICE_EXCEPTION')) return valueAt(error.cause, ['exception']) === DEVICE_FAILURE;
  return hasCode(error, 'OUTCOME_UNKNOWN');
}

const MAX_NAMED = 40;

function listed(names: readonly string[]): string {
  const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '';
  return names.length === 0 ? 'nothing' : names.slice(0, MAX_NAMED).join(', ') + more;
}

/** Catch keeps only the message, the code and the cause, so both of those carry the lists. */
export function halfwayError(error: unknown, progress: Progress): SubstationError {
  const { code, message, brief, cause } = asSubstationError(error, 'BAD_REPLY');
  const { written, uncertain, notWritten } = progress;
  const doubt = uncertain.length > 0 ? ` Uncertain: ${listed(uncertain)}.` : '';
  return new SubstationError(
    code,
    `${message} Written: ${listed(written)}.${doubt} Not written: ${listed(notWritten)}.`,
    {
      brief,
      cause: { ...(cause as object | undefined), ...progress },
    },
  );
}
