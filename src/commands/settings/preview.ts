// A person looks at a write before it is sent. The write then does exactly that, or nothing.
import { isDeepStrictEqual } from 'node:util';
import type { Device } from '../../device/device';
import type { UnitAccess } from '../../device/unit-access';
import { SubstationError } from '../../support/errors';
import { en, label, type Label } from '../../support/label';
import { withSettingsLock } from '../write-guards';
import { catalogOf, quotePaths, valuesOf, type SettingLeaf } from './catalog';
import { findDoubted, type Change } from './compare';
import { examine, linkChanges, orderError, permissionError } from './examine';
import { unseenWrites } from './pending-writes';
import { loadBackup, type Backup } from './read';
import { readRequest } from './request';
import { review, type Adviser, type SettingWarning } from './review';

interface Plan {
  readonly changes: readonly Change[];
  readonly warnings: readonly SettingWarning[];
}

export interface Preview extends Plan {
  /** All settings, as the device held them. */
  readonly before: Backup;
  /** Paths for which the backup holds null. */
  readonly skipped: readonly string[];
  /** The changes that can cut off contact with the device. */
  readonly link: readonly SettingLeaf[];
  /** Why the write would be refused. */
  readonly obstacle?: SubstationError;
}

/** Beside the payload and not in it, so that the payload stays what any flow could send. */
const PREVIEWS = new WeakMap<object, Preview>();

/** Only reads. A later write of this very object is refused unless it would do what the preview says. */
export async function previewWrite(device: Device, payload: object, adviser?: Adviser): Promise<Preview> {
  const { model } = device;
  const request = readRequest(model, payload);
  const access = device.access({ priority: 'command' });
  const seen = await withSettingsLock(device, async () => {
    const before = await loadBackup(device, access);
    const { comparison, notices } = await examine(device, access, request, () => device.confirmModel(access));
    findDoubted(comparison, unseenWrites(device, comparison.held));
    const changes = [...comparison.changes.values()];
    const isIdle = changes.length === 0;
    const preview: Preview = {
      before,
      changes,
      warnings: isIdle ? notices : [...notices, ...review(model, comparison)],
      skipped: comparison.skipped,
      link: linkChanges(comparison),
      obstacle: isIdle ? undefined : (permissionError(device, comparison) ?? orderError(model, comparison)),
    };
    PREVIEWS.set(payload, preview);
    return { preview, comparison };
  });
  // The advice is not kept with the preview: a change in another device must not refuse the write.
  const advice = adviser && seen.preview.changes.length > 0 ? await adviser(seen.comparison) : [];
  return { ...seen.preview, warnings: [...seen.preview.warnings, ...advice] };
}

/** Throws NOT_ALLOWED if the payload had a preview, and the device or the plan has changed since. */
export async function checkAgainstPreview(
  device: Device,
  access: UnitAccess,
  payload: unknown,
  { changes, warnings }: Plan,
): Promise<void> {
  const preview = PREVIEWS.get(payload as object);
  if (!preview) return;
  const now = await loadBackup(device, access);
  if (now.backup.serialNumber !== preview.before.backup.serialNumber)
    throw changedError(
      label('another device answers at this address', 'по этому адресу отвечает другое устройство'),
    );
  // A table cannot tell settings from registers that move by themselves, so only those to be written count.
  const isTable = 'table' in device.model;
  const watched = catalogOf(device.model).leaves.filter(({ path, field }) =>
    isTable ? preview.changes.some((change) => change.path === path) : field.role !== 'gauge',
  );
  const [was, is] = [valuesOf(watched, preview.before), valuesOf(watched, now)];
  const moved = watched.filter(({ path }) => !isDeepStrictEqual(was.get(path), is.get(path)));
  if (moved.length > 0)
    throw changedError(
      en`these settings have changed in the device: ${quotePaths(moved)}`
        .ru`в устройстве изменились уставки: ${quotePaths(moved)}`,
    );
  if (!isDeepStrictEqual([changes, warnings], [preview.changes, preview.warnings]))
    throw changedError(label('they have changed', 'они изменились'));
}

function changedError(what: Label): SubstationError {
  return new SubstationError(
    'NOT_ALLOWED',
    en`Since the differences were shown, ${what}. Nothing was written. Compare again.`
      .ru`После того как были показаны отличия, ${what}. Ничего не записано. Сравните заново.`,
    { brief: label('the device has changed', 'в устройстве есть изменения') },
  );
}
