import { SubstationError } from '../support/errors';
import { hex } from '../support/format';
import { label } from '../support/label';

export const ILLEGAL_FUNCTION = 0x01;
export const ILLEGAL_ADDRESS = 0x02;
export const ILLEGAL_VALUE = 0x03;
export const DEVICE_FAILURE = 0x04;
const NOT_READY = 0x05;
const DEVICE_BUSY = 0x06;
export const GATEWAY_NO_PATH = 0x0a;
export const GATEWAY_NO_REPLY = 0x0b;

const MEANINGS: Readonly<Record<number, string>> = {
  [ILLEGAL_FUNCTION]: 'illegal function). Check that the device is of this model',
  [ILLEGAL_ADDRESS]: 'illegal address). Check that the device is of this model',
  [ILLEGAL_VALUE]: 'illegal value). Check the value, and what the device permits remotely',
  [DEVICE_FAILURE]: 'device failure). Look at the device’s own display',
  [NOT_READY]: 'not ready yet). Try again in a few seconds',
  [DEVICE_BUSY]: 'busy). Try again in a few seconds',
};

/** The device answered, and said no. */
export class DeviceException extends SubstationError {
  readonly exception: number;

  constructor(functionCode: number, exception: number) {
    const meaning = MEANINGS[exception] ?? 'not a standard code). Look it up in the device’s manual';
    super(
      'DEVICE_EXCEPTION',
      `Function ${hex(functionCode)} was refused with exception ${hex(exception)} (${meaning}.`,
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

/** The same, but for a refusal that only means "not now": that says nothing of what the device has. */
export function ignoreLastingRefusal(error: unknown): undefined {
  if (error instanceof DeviceException && ![NOT_READY, DEVICE_BUSY].includes(error.exception))
    return undefined;
  throw error;
}
