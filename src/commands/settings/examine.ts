// Sets a request beside what the device holds. Comparing, previewing and writing all begin with it.
import type { Device } from '../../device/device';
import type { Model } from '../../device/model';
import type { UnitAccess } from '../../device/unit-access';
import type { RegisterImage } from '../../registers/image';
import { hasCode, type SubstationError } from '../../support/errors';
import { label } from '../../support/label';
import { forbiddenError } from '../permissions';
import type { SettingLeaf } from './catalog';
import { compare, isMoving, leavesConcerned, type Comparison } from './compare';
import { inPhases } from './order';
import { Uncommitted } from './pending-writes';
import { loadSettings } from './read';
import { faultsError, type Origin, type SettingsRequest } from './request';
import { Rescales } from './rescales';
import { fieldsToJudge, findOtherDevice, type SettingWarning } from './review';

export interface Examination {
  comparison: Comparison;
  rescales: Rescales;
  /** Of the message, and of what an earlier one left undone. */
  notices: SettingWarning[];
  otherDevice: Origin | undefined;
}

export async function examine(
  device: Device,
  access: UnitAccess,
  request: SettingsRequest,
  checkModel: () => Promise<void>,
): Promise<Examination> {
  const { model } = device;
  const rescales = await Rescales.of(device);
  const leaves = leavesConcerned(model, request, rescales.leaves);
  const fields = leaves.flatMap(({ field }) => [field, ...(field.rule?.uses ?? [])]);
  let held: RegisterImage;
  try {
    if (leaves.length > 0) await checkModel();
    const { needs } = model.settings;
    if (needs && leaves.length > 0) fields.push(needs);
    held = await loadSettings(device, access, [...fields, ...fieldsToJudge(model, leaves)]);
  } catch (error) {
    // If the payload has faults, report those. They help the sender more than "the device is offline".
    throw request.faults.length > 0 && !hasCode(error, 'WRONG_DEVICE', 'CLOSED')
      ? faultsError(request.faults)
      : error;
  }
  const { owed, moved } = rescales.settle(held);
  const comparison = compare(leaves, request, held, owed);
  device.shared.part(Uncommitted).addTo(comparison);
  const notices = [...moved].flatMap(([leaf, finding]) => (request.values.has(leaf) ? [] : finding));
  const other = await findOtherDevice(device, access, request);
  if (other) notices.unshift(other.finding);
  return { comparison, rescales, notices, otherDevice: other?.origin };
}

/** The error of a write whose changes have no safe order. */
export function orderError(model: Model, comparison: Comparison): SubstationError | undefined {
  try {
    inPhases(model, comparison, comparison.held);
    return undefined;
  } catch (error) {
    if (hasCode(error, 'NOT_ALLOWED')) return error;
    throw error;
  }
}

/** The error of a write that the device's own setting forbids. */
export function permissionError(device: Device, { held }: Comparison): SubstationError | undefined {
  const { needs } = device.model.settings;
  if (needs?.decode(held) !== false) return undefined;
  return forbiddenError(device, needs, label('nothing was written', 'ничего не записано'));
}

/** The changes that can cut off contact with the device. */
export const linkChanges = ({ changes }: Comparison): SettingLeaf[] =>
  [...changes.keys()].filter((leaf) => leaf.field.role === 'link' && isMoving(changes.get(leaf)));
