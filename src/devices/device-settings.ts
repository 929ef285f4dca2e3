import { BYTE_ORDERS, type ByteOrder } from '../registers/byte-order';
import { Properties } from '../support/properties';
import type { Model } from './model';

export const BYTE_ORDER_CHOICES = ['auto', ...BYTE_ORDERS] as const;

export interface DeviceSettings {
  readonly unit: number;
  readonly byteOrder: ByteOrder | 'auto';
}

/** Throws BAD_CONFIG. */
export function readDeviceSettings(
  model: Pick<Model, 'units' | 'hasByteOrder'>,
  config: object,
): DeviceSettings {
  const properties = new Properties(config);
  return {
    unit: properties.integer('unit', model.units, 1),
    byteOrder: model.hasByteOrder ? properties.choice('byteOrder', BYTE_ORDER_CHOICES, 'auto') : 'ABCD',
  };
}
