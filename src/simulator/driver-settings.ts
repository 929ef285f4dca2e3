import { MODEL_IDS, type ModelId } from '../devices/model';
import { Properties } from '../support/properties';

/** Which simulated device a `substation-simulator` node drives. */
export interface DriverSettings {
  readonly unit: number;
  /** Undefined where a device node brings the device. */
  readonly model: ModelId | undefined;
}

/** Throws BAD_CONFIG. */
export function readDriverSettings(config: object): DriverSettings {
  const properties = new Properties(config);
  const hasModel = properties.optionalText('model', 'a model, or leave it blank') !== undefined;
  return {
    unit: properties.integer('unit', { min: 0, max: 255 }, 1),
    model: hasModel ? properties.choice('model', MODEL_IDS) : undefined,
  };
}
