// Checks a write as a whole, before any of it is sent.
import type { Device } from '../../device/device';
import type { Model } from '../../device/model';
import type { UnitAccess } from '../../device/unit-access';
import type { Field } from '../../registers/field';
import { en, label } from '../../support/label';
import { concerns, dependsOn, quotePaths, type SettingLeaf } from './catalog';
import type { Comparison } from './compare';
import { faultsError, type Origin, type SettingFault, type SettingsRequest } from './request';
import { Coverage, isShapedBy } from './safe-order';

/** Something odd. With `interlocks`, one that names an interlock is refused. */
export interface SettingWarning extends SettingFault {
  interlock?: string;
}

/**
 * Warns of what a write means for other devices. It reads those, so it is asked after the write, with the
 * settings lock released: it can neither delay nor refuse one. It must not throw.
 */
export type Adviser = (comparison: Comparison) => Promise<SettingFault[]>;

/** What must be read to order and to judge a write of these settings. */
export function fieldsToJudge({ settings }: Model, leaves: readonly SettingLeaf[]): Field[] {
  const { effects = [], checks = [] } = settings;
  return [
    ...effects
      .filter((effect) => isShapedBy(effect, leaves))
      .flatMap(({ conditions }) => conditions.map(({ field }) => field)),
    ...checks.map(({ isAmiss }) => isAmiss).filter((field) => concerns(field, leaves)),
  ];
}

/** Throws BAD_INPUT for what is certainly wrong, unless the device already has that fault. */
export function review(model: Model, comparison: Comparison): SettingWarning[] {
  const { leaves, held, target } = comparison;
  const amiss = (model.settings.checks ?? []).filter(
    ({ isAmiss }) => concerns(isAmiss, leaves) && isAmiss.decode(target),
  );
  const faults = amiss.filter(({ isFault, isAmiss }) => isFault && !isAmiss.decode(held));
  if (faults.length > 0) throw faultsError(faults);
  return [
    ...amiss.map(({ path, message, interlock }) => ({
      path,
      message,
      ...(interlock?.after.decode(held) && { interlock: interlock.name }),
    })),
    ...liveScaleFindings(model, comparison),
  ];
}

/** Warns of alarms that briefly use old digits on a new scale. The scale must go first, so no order helps. */
function liveScaleFindings({ settings }: Model, { changes, held }: Comparison): SettingWarning[] {
  const changed = [...changes.keys()];
  const dependents = changed.filter(({ field }) => field.uses.length > 0);
  return changed.flatMap((scale) => {
    const live = dependents.filter(
      (leaf) =>
        dependsOn(leaf.field, scale.field) &&
        settings.effects?.some((effect) => isShapedBy(effect, [leaf]) && !new Coverage(effect, held).isEmpty),
    );
    const message = en`"${scale.path}" is written first, so for a moment the device works with the old digits of ${quotePaths(live)}, and may give a false alarm. To rule that out, switch the alarm off in a message before this one.`
      .ru`"${scale.path}" записывается первым, поэтому на мгновение устройство работает со старыми цифрами ${quotePaths(live)} и может дать ложный сигнал. Чтобы исключить это, заранее выключите сигнализацию отдельным сообщением.`;
    return live.length > 0 ? { path: scale.path, message } : [];
  });
}

/** Detects a backup that was read from another device. */
export async function findOtherDevice(
  device: Device,
  access: UnitAccess,
  { origin }: SettingsRequest,
): Promise<{ origin: Origin; finding: SettingWarning } | undefined> {
  const { serialNumber, unit } = origin;
  if (serialNumber !== undefined && device.model.serialNumber) {
    const own = await device.readSerialNumber(access);
    if (own === serialNumber) return undefined;
    const place = unit === undefined ? '' : en` at unit ${unit}`.ru` по адресу ${unit}`;
    const found =
      own === null
        ? label('shows no serial number', 'не сообщает заводской номер')
        : en`has the serial number ${own}`.ru`имеет заводской номер ${own}`;
    const message = en`This is another device’s backup: it was read from serial number ${serialNumber}${place}, and unit ${device.unit} ${found}. Check that it is the right file.`
      .ru`Это резервная копия другого устройства: она снята с заводского номера ${serialNumber}${place}, а устройство с адресом ${device.unit} ${found}. Проверьте, тот ли это файл.`;
    return { origin, finding: { path: 'backup.serialNumber', message, interlock: 'otherUnit' } };
  }
  if (unit === undefined || unit === device.unit) return undefined;
  const message = en`This may be another device’s backup: it was read from unit ${unit}, and this is unit ${device.unit}. Check that it is the right file.`
    .ru`Возможно, это резервная копия другого устройства: она снята с адреса ${unit}, а здесь адрес ${device.unit}. Проверьте, тот ли это файл.`;
  return { origin, finding: { path: 'backup.unit', message } };
}
