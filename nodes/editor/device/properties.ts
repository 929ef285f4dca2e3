import { CONTROL_MODES, readCommandConfig } from '../../../src/commands/config';
import { BYTE_ORDER_CHOICES, readDeviceConfig, type DeviceTraits } from '../../../src/device/config';
import { EMIT_MODES, readPollConfig } from '../../../src/polling/config';
import { busProperty, property } from '../common/property';

/** Every property that a device node can have. */
// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- it would repeat every name
export function deviceProperties(traits: DeviceTraits) {
  const readDevice = (config: object): object => readDeviceConfig(traits, config);
  const choices = ['', ...traits.contacts];
  return {
    name: { value: '' },
    bus: busProperty(),
    unit: property(readDevice, 'unit'),
    serialNumber: property(readDevice, 'serialNumber'),
    allowUnrecognised: property(readDevice, 'allowUnrecognised'),
    closedInput: property(readDevice, 'closedInput', { choices }),
    openInput: property(readDevice, 'openInput', { choices, dependsOn: ['closedInput'] }),
    confirmTime: property(readCommandConfig, 'confirmTime'),
    interlocks: { ...property(readCommandConfig, 'interlocks'), value: true, absent: false },
    labels: property(readDevice, 'labels'),
    topic: { value: '' },
    interval: property(readPollConfig, 'interval'),
    watchInterval: property(readPollConfig, 'watchInterval'),
    emit: property(readPollConfig, 'emit', { choices: EMIT_MODES }),
    deadband: property(readPollConfig, 'deadband'),
    byteOrder: property(readDevice, 'byteOrder', { choices: BYTE_ORDER_CHOICES }),
    control: property(readCommandConfig, 'control', { choices: CONTROL_MODES }),
    allowWrite: property(readCommandConfig, 'allowWrite'),
    maxClockDrift: property(readCommandConfig, 'maxClockDrift', { dependsOn: ['allowWrite'] }),
  };
}
