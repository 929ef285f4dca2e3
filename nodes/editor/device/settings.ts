import { CONTROL_MODES, readCommandSettings } from '../../../src/commands/command-settings';
import { BYTE_ORDER_CHOICES, readDeviceSettings } from '../../../src/devices/device-settings';
import type { ModelId } from '../../../src/devices/model';
import { EMIT_MODES, readPollSettings } from '../../../src/polling/poll-settings';
import type { PropertyDefinition } from '../common/red';
import { busSetting, setting } from '../common/setting';

type DeviceProperty =
  | 'name'
  | 'bus'
  | 'unit'
  | 'topic'
  | 'interval'
  | 'emit'
  | 'deadband'
  | 'byteOrder'
  | 'control'
  | 'allowWrite'
  | 'maxClockDrift';

/** Every property that a device node can have. Each node lists its own, which is how the flow library finds them. */
export function deviceSettings(model: ModelId): Record<DeviceProperty, PropertyDefinition> {
  const readDevice = (config: object): object => readDeviceSettings(MODEL_FACTS[model], config);
  return {
    name: { value: '' },
    bus: busSetting(),
    unit: setting(readDevice, 'unit'),
    topic: { value: '' },
    interval: setting(readPollSettings, 'interval'),
    emit: setting(readPollSettings, 'emit', { choices: EMIT_MODES }),
    deadband: setting(readPollSettings, 'deadband'),
    byteOrder: setting(readDevice, 'byteOrder', { choices: BYTE_ORDER_CHOICES }),
    control: setting(readCommandSettings, 'control', { choices: CONTROL_MODES }),
    allowWrite: setting(readCommandSettings, 'allowWrite'),
    maxClockDrift: setting(readCommandSettings, 'maxClockDrift', { dependsOn: ['allowWrite'] }),
  };
}
