import { isDeepStrictEqual } from 'node:util';
import type { Model } from '../../device/model';
import { badInput, type SubstationError } from '../../support/errors';
import { quote } from '../../support/format';
import { en, joinLabels, label, type Label, type Language } from '../../support/label';
import { nearest } from '../../support/nearest';
import { valueAt } from '../../support/tree';
import { isRecord, readNumber } from '../../support/typed-values';
import { readJsonInput } from '../json-input';
import { catalogOf, type SettingLeaf } from './catalog';
import { BACKUP_FORMAT } from './read';

/** Longer than any true path. */
const MAX_PATH = 60;
const HEADER = 'backup';

/** Where a backup was read. One of an earlier release does not say. */
export interface Origin {
  serialNumber?: number;
  unit?: number;
}

/** The settings that a payload names, with their values as they were sent. */
export interface SettingsRequest {
  readonly values: ReadonlyMap<SettingLeaf, unknown>;
  readonly faults: readonly SettingFault[];
  /** It came from `readSettings`. */
  readonly isBackup: boolean;
  readonly origin: Origin;
  /** The member `backup`, as it was sent. */
  readonly header: unknown;
  /** Values that the device already holds are sent too. */
  readonly isForced: boolean;
}

/** Throws BAD_INPUT for what is no settings of this model at all. */
export function readRequest(model: Model, payload: unknown, isForced = false): SettingsRequest {
  const input = readJsonInput(payload);
  if (!isPlain(input)) {
    throw badInput(
      en`The payload is ${quote(input)}. Send an object with any part of what "readSettings" gives.`
        .ru`В сообщении ${quote(input)}. Передайте объект с любой частью того, что выдаёт "readSettings".`,
    );
  }
  const { byPath, groups } = catalogOf(model);
  const values = new Map<SettingLeaf, unknown>();
  const faults: SettingFault[] = [];
  const header = new Map<string, unknown>();

  const visit = (path: string, value: unknown): void => {
    if (faults.length >= MAX_FAULTS) return;
    const leaf = byPath.get(path);
    const isGroup = groups.has(path) || path === HEADER;
    if (leaf) {
      const isInConflict = values.has(leaf) && !isDeepStrictEqual(values.get(leaf), value);
      if (isInConflict)
        faults.push({
          path,
          message: en`"${path}" is given twice, with different values.`
            .ru`"${path}" задано дважды с разными значениями.`,
        });
      values.set(leaf, value);
    } else if (isPlain(value) && path.length <= MAX_PATH && (isGroup || Object.keys(value).length > 0)) {
      for (const [key, member] of Object.entries(value)) visit(`${path}.${key}`, member);
    } else if (path.startsWith(`${HEADER}.`)) {
      header.set(path.slice(HEADER.length + 1), value);
    } else if (isGroup) {
      faults.push({
        path,
        message: en`"${path}" is a group, and must be an object of its members.`
          .ru`"${path}" — группа, и её нужно задать объектом с её уставками.`,
      });
    } else {
      const short = path.slice(0, MAX_PATH);
      const guess = faults.length < MAX_FAULTS_IN_MESSAGE ? nearest(short, byPath.keys()) : undefined;
      const hint = guess ? en`; the nearest is "${guess}"`.ru`; ближайшая — "${guess}"` : '';
      faults.push({
        path: short,
        message: en`${quote(path)} is no setting${hint}.`.ru`Уставки ${quote(path)} нет${hint}.`,
      });
    }
  };
  for (const [key, value] of Object.entries(input)) visit(key, value);
  checkHeader(model, Object.fromEntries(header));
  const origin: Origin = {};
  for (const key of ['serialNumber', 'unit'] as const) {
    const [path, given] = [`${HEADER}.${key}`, header.get(key) ?? null];
    const number = readNumber(given);
    if (number !== undefined) origin[key] = number;
    else if (given !== null)
      faults.push({
        path,
        message: en`"${path}" is ${quote(given)}, but must be a number.`
          .ru`"${path}" равно ${quote(given)}, а нужно число.`,
      });
  }
  return { values, faults, isBackup: header.size > 0, origin, header: input[HEADER], isForced };
}

/** A Date or a Map has no members to show, and must not pass for an empty group. */
function isPlain(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && Object.prototype.toString.call(value) === '[object Object]';
}

function checkHeader({ id }: Model, header: object): void {
  const model = valueAt(header, ['model']) ?? id;
  const format = valueAt(header, ['format']) ?? BACKUP_FORMAT;
  if (model !== id) {
    throw badInput(
      en`This is a backup of the model ${quote(model)}, not of "${id}". Choose another file.`
        .ru`Это резервная копия модели ${quote(model)}, а не "${id}". Выберите другой файл.`,
    );
  }
  if (readNumber(format) !== BACKUP_FORMAT) {
    throw badInput(
      en`The backup is in format ${quote(format)}, and this version reads format ${BACKUP_FORMAT}. Update the package.`
        .ru`Резервная копия имеет формат ${quote(format)}, а эта версия читает формат ${BACKUP_FORMAT}. Обновите пакет.`,
    );
  }
}

/** One thing that is wrong with the settings that were sent. */
export interface SettingFault<Text = Label> {
  path: string;
  message: Text;
}

/** A real set of settings cannot have this many faults. */
const MAX_FAULTS = 1000;
/** The rest are in the `cause`. */
const MAX_FAULTS_IN_MESSAGE = 50;

export function faultsIn(language: Language, faults: readonly SettingFault[]): SettingFault<string>[] {
  return faults.map(({ path, message }) => ({ path, message: message[language] }));
}

export function faultsError(faults: readonly SettingFault[]): SubstationError {
  const named = faults.slice(0, MAX_FAULTS_IN_MESSAGE).map(({ message }) => message);
  const more = faults.length - named.length;
  const text = [
    ...named,
    ...(more > 0 ? [en`There are ${more} more faults.`.ru`Других ошибок: ${more}.`] : []),
    label('Nothing was written.', 'Ничего не записано.'),
  ];
  return badInput(joinLabels(...text), { cause: { faults: faultsIn('en-US', faults) } });
}
