// The sentences of WRONG_DEVICE.
import { SubstationError } from '../support/errors';
import { en, joinLabels, label, type Label } from '../support/label';
import type { Model } from './model';

/** The text beside the dialog's box for `allowUnrecognised`. */
const POLL_ANYWAY = label('Poll it even if it is not recognised', 'Опрашивать, даже если модель не опознана');

const withArticle = ({ title }: Model): Label =>
  label(`${/^[AEIOUАЕИОУЭ]/i.test(title['en-US']) ? 'an' : 'a'} ${title['en-US']}`, title.ru);

function wrongDevice(expected: Model, finding: Label, remedy: Label, found?: Model): SubstationError {
  const wanted = withArticle(expected);
  return new SubstationError(
    'WRONG_DEVICE',
    joinLabels(en`${finding}, where ${wanted} is expected.`.ru`${finding}, а ожидается ${wanted}.`, remedy),
    {
      cause: { model: found?.id ?? null, expected: expected.id },
      brief: found && en`wrong device: ${found.title}`.ru`другое устройство: ${found.title}`,
    },
  );
}

const itIs = (found: Label): Label => en`It is ${found}`.ru`Это ${found}`;

export const otherModelError = (expected: Model, found: Model): SubstationError =>
  wrongDevice(
    expected,
    itIs(withArticle(found)),
    label('Check the unit and the model.', 'Проверьте адрес и модель.'),
    found,
  );

export function unknownDeviceError(expected: Model, found: Label): SubstationError {
  const remedy = en`Check the unit and the model. If both are right, tick “${POLL_ANYWAY}” in the node’s dialog.`
    .ru`Проверьте адрес и модель. Если они верны, отметьте в диалоге узла «${POLL_ANYWAY}».`;
  return wrongDevice(expected, itIs(found), remedy);
}

/** For a unit that may be read, but not written to. */
export const unconfirmedError = (expected: Model, found?: Label): SubstationError =>
  wrongDevice(
    expected,
    found ? itIs(found) : label('It does not identify itself', 'Устройство не сообщает, что оно такое'),
    label(
      'Nothing is written to a device that is not recognised. Check the unit and the model.',
      'В неопознанное устройство ничего не записывается. Проверьте адрес и модель.',
    ),
  );

export function serialNumberError(found: number | null, expected: number): SubstationError {
  const finding =
    found === null
      ? label('It does not show its serial number', 'Устройство не сообщает заводской номер')
      : en`Its serial number is ${found}`.ru`Заводской номер устройства — ${found}`;
  return new SubstationError(
    'WRONG_DEVICE',
    en`${finding}, where ${expected} is expected. Check the unit. If the device was replaced, check its settings and change "serialNumber".`
      .ru`${finding}, а ожидается ${expected}. Проверьте адрес. Если устройство заменили, проверьте его уставки и измените "serialNumber".`,
    { cause: { serialNumber: found, expected } },
  );
}
