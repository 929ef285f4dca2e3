// The settings by which a device itself forbids remote control or remote settings.
import type { Device } from '../device/device';
import type { Permissions } from '../device/setting';
import type { UnitAccess } from '../device/unit-access';
import type { Field } from '../registers/field';
import { planReads } from '../registers/read-plan';
import { hasCode, SubstationError } from '../support/errors';
import { en, label, type Label } from '../support/label';
import { catalogOf } from './settings/catalog';

const pathOf = (device: Device, permission: Field): string =>
  catalogOf(device.model).leaves.find(({ field }) => field === permission)?.path ?? '';

export function forbiddenError(device: Device, permission: Field, outcome: Label): SubstationError {
  const setting = pathOf(device, permission);
  return new SubstationError(
    'NOT_ALLOWED',
    en`The device’s own setting "${setting}" is off, so ${outcome}. Have it turned on.`
      .ru`В устройстве выключена уставка "${setting}", поэтому ${outcome}. Её нужно включить.`,
    {
      cause: { setting },
      brief: label('forbidden in the device', 'запрещено в устройстве'),
    },
  );
}

/** The permission may have been turned off before or after the command, so the outcome is unknown. */
export function forbiddenTooLateError(device: Device, permission: Field): SubstationError {
  const setting = pathOf(device, permission);
  return new SubstationError(
    'OUTCOME_UNKNOWN',
    en`The command was sent and confirmed, but the device’s own setting "${setting}" is now off, so it may or may not have acted. Look at the device’s state before sending it again.`
      .ru`Команда отправлена и подтверждена, но уставка "${setting}" в устройстве теперь выключена, поэтому неизвестно, выполнена ли команда. Прежде чем повторять, проверьте состояние устройства.`,
    { cause: { setting } },
  );
}

/** Returns the permissions that are off now. One that cannot be read does not count as off. */
export async function findOff(
  device: Device,
  access: UnitAccess,
  permissions: readonly Field<boolean>[],
): Promise<Field[]> {
  const image = device.newImage();
  await access.loadIfServed(planReads(permissions), image);
  const isOutOfDate = (field: Field<boolean>): boolean =>
    (device.lastRead(field) ?? field.decode(image)) !== field.decode(image);
  if (permissions.some(isOutOfDate)) device.shared.writes++;
  return permissions.filter((field) => field.decode(image) === false);
}

/** The same after a write, where a failure to find out must not hide how the write ended. */
export function findOffAfterwards(device: Device, permissions: readonly Field<boolean>[]): Promise<Field[]> {
  return findOff(device, device.access({ priority: 'command' }), permissions).catch(() => []);
}

/** A write that the device refused or ignored, with the permission that is to blame, if one is. */
export async function explainRefusal(
  device: Device,
  { needs, mayNeed = [] }: Permissions,
  error: unknown,
): Promise<unknown> {
  if (!hasCode(error, 'DEVICE_EXCEPTION', 'VERIFY_FAILED')) return error;
  const off = await findOffAfterwards(device, needs ? [needs, ...mayNeed] : mayNeed);
  if (needs && off.includes(needs))
    return forbiddenError(device, needs, label('it did not take the write', 'оно не приняло запись'));
  if (off.length === 0) return error;
  const paths = off.map((field) => `"${pathOf(device, field)}"`).join(', ');
  const message = en`${error.text} These of the device’s own settings are off, which may be why: ${paths}.`
    .ru`${error.text} Возможная причина — в устройстве выключены уставки: ${paths}.`;
  return new SubstationError(error.code, message, { cause: error.cause, brief: error.brief });
}
