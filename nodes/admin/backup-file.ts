// A backup that a user has chosen in the browser.
import { isDeepStrictEqual } from 'node:util';
import { readJsonInput } from '../../src/commands/json-input';
import { catalogOf, isWriteOnly, valuesOf, type SettingLeaf } from '../../src/commands/settings/catalog';
import { BACKUP_FORMAT, type Backup } from '../../src/commands/settings/read';
import type { Device } from '../../src/device/device';
import { findModel } from '../../src/device/known-models';
import type { Model } from '../../src/device/model';
import { otherDeviceIn } from '../../src/reports/other-device';
import { backupSource, liveSource, type SettingSource } from '../../src/reports/setting-source';
import { badInput, hasCode, type SubstationError } from '../../src/support/errors';
import { en, label, type Label } from '../../src/support/label';
import { Properties } from '../../src/support/properties';
import { valueAt } from '../../src/support/tree';
import { isRecord } from '../../src/support/typed-values';

/** @param file `{ name, base64 }`, so that its encoding is found out here */
export function readBackupFile({ model, bus }: Device, file: unknown): SettingSource {
  const given = Properties.ofArguments(file);
  const bytes = Buffer.from(
    given.optionalText('base64', label('the content of a backup', 'содержимое резервной копии')) ?? '',
    'base64',
  );
  const { timezone } = bus.config;
  const title = given.text('name', label('a file name', 'имя файла'));
  try {
    checkKind(model, bytes, title);
    return backupSource(model, bytes, { title, timezone });
  } catch (error) {
    throw hasCode(error, 'BAD_INPUT') ? aboutFile(error) : error;
  }
}

/** The core answers a wrong file with ids and paths. Any other fault is left for it to name. */
function checkKind(model: Model, bytes: Buffer, title: string): void {
  let content: unknown;
  try {
    content = readJsonInput(bytes);
  } catch {
    return;
  }
  const other = findModel(valueAt(content, ['backup', 'model']));
  if (other && other.id !== model.id)
    throw badInput(
      en`${title}: This is a backup of the model ${other.title}, not of ${model.title}. Choose another file.`
        .ru`${title}: Это резервная копия модели «${other.title}», а не «${model.title}». Выберите другой файл.`,
    );
  const { byPath, groups } = catalogOf(model);
  const isKnown = (key: string): boolean => /^backup\b/.test(key) || byPath.has(key) || groups.has(key);
  if (!isRecord(content) || !Object.keys(content).some(isKnown))
    throw badInput(
      en`${title}: The file holds no settings of this device. Choose a backup.`
        .ru`${title}: В файле нет уставок этого устройства. Выберите резервную копию.`,
    );
}

/** The core speaks of a message's payload, and this user has chosen a file. */
function aboutFile({ text, cause }: SubstationError): SubstationError {
  const russian = text.ru
    .replace('В сообщении', 'В файле')
    .replace('Сообщение', 'Файл')
    .replace('сообщения', 'файла');
  return badInput(label(text['en-US'].replace('The payload', 'The file'), russian), {
    brief: label('this file cannot be used', 'файл не подходит'),
    cause,
  });
}

/** Says that the backup is, or may be, another device's. */
export function doubtOn(device: Device, file: SettingSource, present: Backup): Label | undefined {
  return otherDeviceIn(device.model, [file, liveSource(device, present)])?.message;
}

/** An old address or speed would cut the device off, and a read-only setting would refuse the whole backup. */
const isLeftAlone = ({ field: { role } }: SettingLeaf): boolean => role === 'link' || role === 'readOnly';

/** What `writeSettings` takes to restore it. */
export function payloadOf({ model }: Device, { values, serialNumber, unit }: SettingSource): object {
  const restored = [...values].filter(([leaf]) => !isLeftAlone(leaf) && !isWriteOnly(leaf));
  return {
    backup: { format: BACKUP_FORMAT, model: model.id, serialNumber, unit },
    ...Object.fromEntries(restored.map(([{ path }, value]) => [path, value])),
  };
}

/** The paths in which the device will still differ from the backup. */
export function notRestored({ values }: SettingSource, present: Backup): string[] {
  const leaves = [...values.keys()].filter(isLeftAlone);
  const held = valuesOf(leaves, present);
  return leaves
    .filter((leaf) => !isDeepStrictEqual(values.get(leaf), held.get(leaf.path)))
    .map(({ path }) => path);
}
