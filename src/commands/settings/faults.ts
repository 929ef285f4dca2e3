import { SubstationError } from '../../support/errors';

/** One thing that is wrong with the settings that were sent. */
export interface Fault {
  path: string;
  message: string;
}

/** More than any model has settings that could be wrong at once in good faith. */
export const MAX_FAULTS = 1000;
/** The rest are in the `cause`. */
export const MAX_FAULTS_IN_MESSAGE = 50;

export function faultsError(faults: readonly Fault[]): SubstationError {
  const named = faults.slice(0, MAX_FAULTS_IN_MESSAGE).map(({ message }) => message);
  const more = faults.length - named.length;
  const text = [...named, ...(more > 0 ? [`There are ${more} more faults.`] : []), 'Nothing was written.'];
  return new SubstationError('BAD_INPUT', text.join(' '), { cause: { faults } });
}
