import { BYTE_ORDER_CHOICES, readDeviceSettings } from '../../../src/devices/device-settings';
import type { ModelId } from '../../../src/devices/model';
import { EMIT_MODES, readPollSettings } from '../../../src/polling/poll-settings';
import { Properties } from '../../../src/support/properties';
import type { PropertyDefinition } from '../shared/red';
import { busSetting, setting } from '../shared/setting';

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

const CONTROL_MODES = ['off', 'direct', 'select'];

function readPermissions(config: object): object {
  const properties = new Properties(config);
  return {
    control: properties.choice('control', CONTROL_MODES, 'off'),
    allowWrite: properties.boolean('allowWrite', false),
    maxClockDrift: properties.number('maxClockDrift', { min: 0, max: 86_400 }, 0),
  };
}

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
    control: setting(readPermissions, 'control', { choices: CONTROL_MODES }),
    allowWrite: setting(readPermissions, 'allowWrite'),
    maxClockDrift: setting(readPermissions, 'maxClockDrift', { dependsOn: ['allowWrite'] }),
  };
}
