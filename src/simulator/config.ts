import type { ModelId } from '../device/model-id';
import { label } from '../support/label';
import { Properties } from '../support/properties';

/** Which simulated device a `substation-simulator` node drives. */
export interface CheckedDriverConfig {
  readonly unit: number;
  /** Undefined where a device node brings the device. */
  readonly model: ModelId | undefined;
}

/** Throws BAD_CONFIG. */
export function readDriverConfig(config: object, models: readonly ModelId[]): CheckedDriverConfig {
  const properties = new Properties(config);
  const hasModel =
    properties.optionalText('model', label('a model, or leave it blank', 'модель или пустое поле')) !==
    undefined;
  return {
    unit: properties.integer('unit', { min: 0, max: 255 }, 1),
    model: hasModel ? properties.choice('model', models) : undefined,
  };
}
