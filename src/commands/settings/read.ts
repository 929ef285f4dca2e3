import type { Device } from '../../device/device';
import type { ModelId } from '../../device/model-id';
import type { Model } from '../../device/model';
import type { UnitAccess } from '../../device/unit-access';
import { narrowByteOrders } from '../../registers/byte-order';
import { decode } from '../../registers/description';
import type { Field } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import { byteOrderUnknownError, isWide } from '../../registers/numbers';
import { en } from '../../support/label';
import { valueAt } from '../../support/tree';
import { withSettingsLock } from '../write-guards';
import { catalogOf, isWriteOnly } from './catalog';

export const BACKUP_FORMAT = 1;

export interface BackupHeader {
  format: number;
  model: ModelId;
  /** Absent where the model has none, or the device does not show it. */
  serialNumber?: number;
  unit?: number;
  /** Why some values are null. */
  warning?: string;
}

/** All settings, nested. As JSON it is the backup. */
export type Backup = { backup: BackupHeader } & Record<string, unknown>;

/** It waits for a write in progress, so that it never shows half of one. */
export function readSettings(device: Device): Promise<Backup> {
  return withSettingsLock(device, () => loadBackup(device, device.access({ priority: 'command' })));
}

/** For a caller that holds the settings lock. */
export async function loadBackup(device: Device, access: UnitAccess): Promise<Backup> {
  const { model } = device;
  const fields = catalogOf(model).leaves.map(({ field }) => field);
  await device.ruleOutOtherModels(access);
  const image = await loadSettings(device, access, fields);
  const serialNumber = await device.readSerialNumber(access);
  const backup: BackupHeader = {
    format: BACKUP_FORMAT,
    model: model.id,
    ...(serialNumber !== null && { serialNumber }),
    unit: device.unit,
  };
  if (image.byteOrders.length > 1 && fields.some((field) => isWide(field) && field.decode(image) === null)) {
    const warning = en`Some values are missing. ${byteOrderUnknownError(image.byteOrders).text}`
      .ru`Некоторых значений нет. ${byteOrderUnknownError(image.byteOrders).text}`;
    backup.warning = warning[device.bus.config.errorLanguage];
  }
  const values = decode(model.settings.fields, image);
  for (const { keys } of catalogOf(model).leaves.filter(isWriteOnly))
    Reflect.deleteProperty(valueAt(values, keys.slice(0, -1)) as object, keys.at(-1) ?? '');
  return { backup, ...values };
}

/** An image with at least these fields, and with the byte order settled as far as they need and evidence allows. */
export async function loadSettings(
  device: Device,
  access: UnitAccess,
  fields: readonly Field[],
): Promise<RegisterImage> {
  const isOrderWanted = (): boolean => device.byteOrders.length > 1 && fields.some(isWide);
  if (isOrderWanted()) await device.readState();
  const { witnesses = [], byteOrderSamples = witnesses } = device.model.settings;
  const samples = isOrderWanted() ? byteOrderSamples : [];
  const image = device.newImage();
  await loadFields(device.model, access, [...fields, ...samples.map(({ field }) => field)], image);
  image.byteOrders = narrowByteOrders(image.byteOrders, samples, image);
  return image;
}

export function loadFields(
  model: Model,
  access: UnitAccess,
  fields: readonly Field[],
  image: RegisterImage,
): Promise<void> {
  return model.settings.load?.(access, fields, image) ?? access.load(catalogOf(model).planFor(fields), image);
}
