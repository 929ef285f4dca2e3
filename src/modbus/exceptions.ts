import { SubstationError } from '../support/errors';
import { hex } from '../support/format';
import { en, label, type Label } from '../support/label';

export const ILLEGAL_FUNCTION = 0x01;
export const ILLEGAL_ADDRESS = 0x02;
export const ILLEGAL_VALUE = 0x03;
export const DEVICE_FAILURE = 0x04;
const NOT_READY = 0x05;
export const DEVICE_BUSY = 0x06;
export const GATEWAY_NO_PATH = 0x0a;
export const GATEWAY_NO_REPLY = 0x0b;

const MEANINGS: Readonly<Record<number, Label>> = {
  [ILLEGAL_FUNCTION]: label(
    'illegal function). Check that the device is of this model',
    'недопустимая функция). Проверьте модель устройства',
  ),
  [ILLEGAL_ADDRESS]: label(
    'illegal address). Check that the device is of this model',
    'недопустимый адрес). Проверьте модель устройства',
  ),
  [ILLEGAL_VALUE]: label(
    'illegal value). Check the value, and what the device permits remotely',
    'недопустимое значение). Проверьте значение и то, что устройство разрешает делать дистанционно',
  ),
  [DEVICE_FAILURE]: label(
    'device failure). Look at the device’s own display',
    'отказ устройства). Посмотрите на его дисплей',
  ),
  [NOT_READY]: label(
    'not ready yet). Try again in a few seconds',
    'ещё не готово). Повторите через несколько секунд',
  ),
  [DEVICE_BUSY]: label('busy). Try again in a few seconds', 'занято). Повторите через несколько секунд'),
};

/** The device answered, and said no. */
export class DeviceException extends SubstationError {
  readonly exception: number;

  constructor(functionCode: number, exception: number) {
    const meaning =
      MEANINGS[exception] ??
      label(
        'not a standard code). Look it up in the device’s manual',
        'нестандартный код). Найдите его в руководстве на устройство',
      );
    super(
      'DEVICE_EXCEPTION',
      en`Function ${hex(functionCode)} was refused with exception ${hex(exception)} (${meaning}.`
        .ru`Функция ${hex(functionCode)} отклонена с исключением ${hex(exception)} (${meaning}.`,
      {
        cause: { function: functionCode, exception },
        brief: label(`refused, exception ${hex(exception)}`, `отказ, код ошибки ${hex(exception)}`),
      },
    );
    this.exception = exception;
  }
}

/** For `catch`: turns a refusal into undefined, and lets every other error through. */
export function ignoreRefusal(error: unknown): undefined {
  if (error instanceof DeviceException) return undefined;
  throw error;
}

/** A refusal that only means "not now" says nothing of what the device has. */
export function isLastingRefusal(error: unknown): error is DeviceException {
  return error instanceof DeviceException && ![NOT_READY, DEVICE_BUSY].includes(error.exception);
}

/** Like `ignoreRefusal`, but lets a "not now" through. */
export function ignoreLastingRefusal(error: unknown): undefined {
  if (isLastingRefusal(error)) return undefined;
  throw error;
}
