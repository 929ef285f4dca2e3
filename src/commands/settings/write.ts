import type { Device } from '../../device/device';
import type { UnitAccess } from '../../device/unit-access';
import type { RegisterImage } from '../../registers/image';
import { hasCode } from '../../support/errors';
import { en, joinLabels, label } from '../../support/label';
import type { Interlocks } from '../interlocks';
import { forbiddenError } from '../permissions';
import { Uncommitted, unseenWrites } from './pending-writes';
import { allowsDisconnect, disconnectError, withSettingsLock, type WriteOptions } from '../write-guards';
import { quotePaths } from './catalog';
import { compare, findDoubted, leavesConcerned, type Change, type Comparison } from './compare';
import {
  faultsError,
  faultsIn,
  readRequest,
  type Origin,
  type SettingFault,
  type SettingsRequest,
} from './request';
import { inPhases } from './order';
import { loadSettings } from './read';
import { Rescales } from './rescales';
import { fieldsToJudge, findOtherDevice, review, type SettingWarning } from './review';
import { SettingsWriter } from './writer';

export interface SettingsResult {
  changes: Change[];
  /** What is odd, but no reason to refuse. */
  warnings?: SettingFault<string>[];
  /** Where the backup was read, if that was another device. */
  otherDevice?: Origin;
  /** Paths for which the backup holds null. */
  skipped?: string[];
  /** Paths whose write was confirmed but could not be read back, because it broke the connection. */
  unverified?: string[];
}

interface Examination {
  comparison: Comparison;
  rescales: Rescales;
  /** Of the message, and of what an earlier one left undone. */
  notices: SettingWarning[];
  otherDevice: Origin | undefined;
}

/** What `writeSettings` would change. */
export async function compareSettings(device: Device, payload: unknown): Promise<SettingsResult> {
  const { model } = device;
  const request = readRequest(model, payload);
  const access = device.access({ priority: 'command' });
  return withSettingsLock(device, async () => {
    const examination = await examine(device, access, request, () => device.ruleOutOtherModels(access));
    const { comparison, notices } = examination;
    const findings = [...notices, ...review(model, comparison)];
    try {
      inPhases(model, comparison, comparison.held);
    } catch (error) {
      // A comparison must list the changes even if they could not be written safely.
      if (!hasCode(error, 'NOT_ALLOWED')) throw error;
      findings.push({ path: '', message: error.text });
    }
    return resultOf(examination, findings, device);
  });
}

/** @param onPlanned learns what is to be done before any of it is refused or written */
export async function writeSettings(
  device: Device,
  payload: unknown,
  options: WriteOptions & { interlocks: Interlocks },
  onPlanned: (changes: Change[], remarks: Omit<SettingsResult, 'changes'>) => void,
): Promise<SettingsResult> {
  const { model } = device;
  const request = readRequest(model, payload);
  const mayDisconnect = allowsDisconnect(options);
  const access = device.access({ priority: 'command' });
  return withSettingsLock(device, async () => {
    const examination = await examine(device, access, request, () => device.confirmModel(access));
    const { comparison, rescales, notices } = examination;
    const { changes, held } = comparison;
    const doubted = findDoubted(comparison, unseenWrites(device, held));
    const findings = changes.size === 0 ? notices : [...notices, ...review(model, comparison)];
    const { changes: planned, ...remarks } = resultOf(examination, findings, device);
    onPlanned(planned, remarks);
    enforce(options.interlocks, findings);
    if (changes.size === 0) {
      await rescales.clear();
      return resultOf(examination, findings, device);
    }

    const { needs } = model.settings;
    if (needs?.decode(held) === false)
      throw forbiddenError(device, needs, label('nothing was written', 'ничего не записано'));
    const link = [...changes.keys()].filter(({ field }) => field.role === 'link');
    if (link.length > 0 && !mayDisconnect)
      throw disconnectError(en`A change of ${quotePaths(link)}`.ru`Изменение ${quotePaths(link)}`);

    const writer = new SettingsWriter(device, access, comparison, rescales);
    await writer.run(doubted);
    const { unverified } = writer;
    return { ...resultOf(examination, findings, device), ...(unverified.length > 0 && { unverified }) };
  });
}

async function examine(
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

function enforce(interlocks: Interlocks, findings: readonly SettingWarning[]): void {
  for (const name of new Set(findings.flatMap(({ interlock }) => interlock ?? []))) {
    const reasons = findings.filter(({ interlock }) => interlock === name).map(({ message }) => message);
    interlocks.enforce(
      name,
      en`${joinLabels(...reasons)} Nothing was written.`.ru`${joinLabels(...reasons)} Ничего не записано.`,
    );
  }
}

function resultOf(
  { comparison, otherDevice }: Examination,
  findings: readonly SettingWarning[],
  { bus }: Device,
): SettingsResult {
  const { changes, skipped } = comparison;
  return {
    changes: [...changes.values()],
    ...(findings.length > 0 && { warnings: faultsIn(bus.config.errorLanguage, findings) }),
    ...(otherDevice && { otherDevice }),
    ...(skipped.length > 0 && { skipped }),
  };
}
