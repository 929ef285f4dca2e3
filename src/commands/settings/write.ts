import type { Device } from '../../devices/device';
import type { UnitAccess } from '../../devices/unit-access';
import type { RegisterImage } from '../../registers/image';
import { hasCode } from '../../support/errors';
import { forbiddenError } from '../permissions';
import { allowsDisconnect, disconnectError, withSettingsLock, type WriteOptions } from '../write-guards';
import { compare, leavesConcerned, type Change, type Comparison } from './compare';
import { faultsError } from './faults';
import { loadSettings } from './read';
import { readRequest, type SettingsRequest } from './request';
import { Uncommitted } from './uncommitted';
import { SettingsWriter } from './writer';

export interface SettingsResult {
  changes: Change[];
  /** Paths for which the backup holds null. */
  skipped?: string[];
  /** Paths that the device confirmed and then, being cut off by them, could not show. */
  unverified?: string[];
}

/** What `writeSettings` would change. */
export async function compareSettings(device: Device, payload: unknown): Promise<SettingsResult> {
  const request = readRequest(device.model, payload);
  const access = device.access({ priority: 'command' });
  const check = (): Promise<void> => device.ruleOutOtherModels(access);
  return withSettingsLock(device, async () => resultOf(await examine(device, access, request, check)));
}

/** @param onPlanned learns the changes before the first is written */
export async function writeSettings(
  device: Device,
  payload: unknown,
  options: WriteOptions,
  onPlanned: (changes: Change[]) => void,
): Promise<SettingsResult> {
  const request = readRequest(device.model, payload);
  const mayDisconnect = allowsDisconnect(options);
  const access = device.access({ priority: 'command' });
  return withSettingsLock(device, async () => {
    const comparison = await examine(device, access, request, () => device.confirmModel(access));
    if (comparison.changes.size === 0) return resultOf(comparison);
    onPlanned([...comparison.changes.values()]);

    const { needs } = device.model.settings;
    if (needs?.decode(comparison.held) === false) throw forbiddenError(device, needs, 'nothing was written');
    const link = [...comparison.changes.keys()].filter(({ field }) => field.role === 'link');
    if (link.length > 0 && !mayDisconnect)
      throw disconnectError(`A change of ${link.map(({ path }) => `"${path}"`).join(', ')}`);

    const writer = new SettingsWriter(device, access, comparison);
    await writer.run();
    const { unverified } = writer;
    return { ...resultOf(comparison), ...(unverified.length > 0 && { unverified }) };
  });
}

async function examine(
  device: Device,
  access: UnitAccess,
  request: SettingsRequest,
  checkModel: () => Promise<void>,
): Promise<Comparison> {
  const { model } = device;
  const leaves = leavesConcerned(model, request);
  const fields = leaves.flatMap(({ field }) => [field, ...(field.rule?.uses ?? [])]);
  let held: RegisterImage;
  try {
    if (leaves.length > 0) await checkModel();
    const { needs } = model.settings;
    held = await loadSettings(device, access, needs && leaves.length > 0 ? [...fields, needs] : fields);
  } catch (error) {
    // What is wrong in any case is worth more to the sender than that the device is away.
    throw request.faults.length > 0 && !hasCode(error, 'WRONG_DEVICE', 'CLOSED')
      ? faultsError(request.faults)
      : error;
  }
  const comparison = compare(leaves, request, held);
  device.shared.part(Uncommitted).addTo(comparison);
  return comparison;
}

function resultOf({ changes, skipped }: Comparison): SettingsResult {
  return { changes: [...changes.values()], ...(skipped.length > 0 && { skipped }) };
}
