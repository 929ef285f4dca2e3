import { isDeepStrictEqual } from 'node:util';
import type { Model } from '../../devices/model';
import { SubstationError } from '../../support/errors';
import { quote } from '../../support/format';
import { nearest } from '../../support/nearest';
import { valueAt } from '../../support/tree';
import { isRecord, readNumber } from '../../support/typed-values';
import { readJsonInput } from '../json-input';
import { catalogOf, type SettingLeaf } from './catalog';
import { MAX_FAULTS, MAX_FAULTS_IN_MESSAGE, type Fault } from './faults';
import { BACKUP_FORMAT } from './read';

/** Longer than any true path. */
const MAX_PATH = 60;
const HEADER = 'backup';

/** The settings that a payload names, with their values as they were sent. */
export interface SettingsRequest {
  readonly values: ReadonlyMap<SettingLeaf, unknown>;
  readonly faults: readonly Fault[];
  /** It came from `readSettings`. */
  readonly isBackup: boolean;
}

/** Throws BAD_INPUT for what is no settings of this model at all. */
export function readRequest(model: Model, payload: unknown): SettingsRequest {
  const input = readJsonInput(payload);
  if (!isPlain(input)) {
    throw new SubstationError(
      'BAD_INPUT',
      `The payload is ${quote(input)}. Send an object with any part of what "readSettings" gives.`,
    );
  }
  const { byPath, groups } = catalogOf(model);
  const values = new Map<SettingLeaf, unknown>();
  const faults: Fault[] = [];
  const header = new Map<string, unknown>();

  const visit = (path: string, value: unknown): void => {
    if (faults.length >= MAX_FAULTS) return;
    const leaf = byPath.get(path);
    const isGroup = groups.has(path) || path === HEADER;
    if (leaf) {
      const isInConflict = values.has(leaf) && !isDeepStrictEqual(values.get(leaf), value);
      if (isInConflict) faults.push({ path, message: `"${path}" is given twice, with different values.` });
      values.set(leaf, value);
    } else if (isPlain(value) && path.length <= MAX_PATH && (isGroup || Object.keys(value).length > 0)) {
      for (const [key, member] of Object.entries(value)) visit(`${path}.${key}`, member);
    } else if (path.startsWith(`${HEADER}.`)) {
      header.set(path.slice(HEADER.length + 1), value);
    } else if (isGroup) {
      faults.push({ path, message: `"${path}" is a group, and must be an object of its members.` });
    } else {
      const short = path.slice(0, MAX_PATH);
      const guess = faults.length < MAX_FAULTS_IN_MESSAGE ? nearest(short, byPath.keys()) : undefined;
      faults.push({
        path: short,
        message: `${quote(path)} is no setting${guess ? `; the nearest is "${guess}"` : ''}.`,
      });
    }
  };
  for (const [key, value] of Object.entries(input)) visit(key, value);
  checkHeader(model, Object.fromEntries(header));
  return { values, faults, isBackup: header.size > 0 };
}

/** A Date or a Map has no members to show, and must not pass for an empty group. */
function isPlain(value: unknown): value is Record<string, unknown> {
  return isRecord(value) && Object.prototype.toString.call(value) === '[object Object]';
}

function checkHeader({ id }: Model, header: object): void {
  const model = valueAt(header, ['model']) ?? id;
  const format = valueAt(header, ['format']) ?? BACKUP_FORMAT;
  if (model !== id) {
    throw new SubstationError(
      'BAD_INPUT',
      `This is a backup of the model ${quote(model)}, not of "${id}". Choose another file.`,
    );
  }
  if (readNumber(format) !== BACKUP_FORMAT) {
    throw new SubstationError(
      'BAD_INPUT',
      `The backup is in format ${quote(format)}, and this version reads format ${BACKUP_FORMAT}. Update the package.`,
    );
  }
}
