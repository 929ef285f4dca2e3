import { SubstationError } from '../../support/errors';
import { en, joinLabels, label, type Label, type Language } from '../../support/label';

/** One thing that is wrong with the settings that were sent. */
export interface SettingFault<Text = Label> {
  path: string;
  message: Text;
}

/** A real set of settings cannot have this many faults. */
export const MAX_FAULTS = 1000;
/** The rest are in the `cause`. */
export const MAX_FAULTS_IN_MESSAGE = 50;

export function faultsIn(language: Language, faults: readonly SettingFault[]): SettingFault<string>[] {
  return faults.map(({ path, message }) => ({ path, message: message[language] }));
}

export function faultsError(faults: readonly SettingFault[]): SubstationError {
  const named = faults.slice(0, MAX_FAULTS_IN_MESSAGE).map(({ message }) => message);
  const more = faults.length - named.length;
  const text = [
    ...named,
    ...(more > 0 ? [en`There are ${more} more faults.`.ru`Других ошибок: ${more}.`] : []),
    label('Nothing was written.', 'Ничего не записано.'),
  ];
  return new SubstationError('BAD_INPUT', joinLabels(...text), {
    cause: { faults: faultsIn('en-US', faults) },
  });
}
