import type { Device } from '../../device/device';
import { en, joinLabels } from '../../support/label';
import type { Interlocks } from '../interlocks';
import { addressesOf, singleWrite } from '../register-writes';
import {
  allowsDisconnect,
  disconnectError,
  withSettingsLock,
  type WriteCheck,
  type WriteOptions,
} from '../write-guards';
import { quotePaths } from './catalog';
import { findDoubted, type Change, type Comparison } from './compare';
import { examine, linkChanges, orderError, permissionError, type Examination } from './examine';
import { unseenWrites } from './pending-writes';
import { checkAgainstPreview } from './preview';
import { faultsIn, readRequest, type Origin, type SettingFault } from './request';
import { review, type Adviser, type SettingWarning } from './review';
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

/** What `writeSettings` would change. */
export async function compareSettings(
  device: Device,
  payload: unknown,
  adviser?: Adviser,
  isForced = false,
): Promise<SettingsResult> {
  const { model } = device;
  const request = readRequest(model, payload, isForced);
  const access = device.access({ priority: 'command' });
  return withAdvice(device, adviser, async () => {
    const examination = await examine(device, access, request, () => device.ruleOutOtherModels(access));
    const { comparison, notices } = examination;
    const findings = [...notices, ...review(model, comparison)];
    // A comparison must list the changes even if they could not be written safely.
    const unsafe = orderError(model, comparison);
    if (unsafe) findings.push({ path: '', message: unsafe.text });
    return [resultOf(examination, findings, device), comparison];
  });
}

/** @param onPlanned learns what is to be done before any of it is refused or written */
export async function writeSettings(
  device: Device,
  payload: unknown,
  options: WriteOptions & {
    interlocks: Interlocks;
    adviser?: Adviser;
    check?: WriteCheck;
    isForced?: boolean;
  },
  onPlanned: (changes: Change[], remarks: Omit<SettingsResult, 'changes'>) => void,
): Promise<SettingsResult> {
  const { model } = device;
  const request = readRequest(model, payload, options.isForced);
  const mayDisconnect = allowsDisconnect(options);
  const access = device.access({ priority: 'command' });
  return withAdvice(device, options.adviser, async () => {
    const examination = await examine(device, access, request, () => device.confirmModel(access));
    const { comparison, rescales, notices } = examination;
    const { changes, held } = comparison;
    const doubted = findDoubted(comparison, unseenWrites(device, held));
    const findings = changes.size === 0 ? notices : [...notices, ...review(model, comparison)];
    const { changes: planned, ...remarks } = resultOf(examination, findings, device);
    onPlanned(planned, remarks);
    await checkAgainstPreview(device, access, payload, { changes: planned, warnings: findings });
    enforce(options.interlocks, findings);
    if (changes.size === 0) {
      await rescales.clear();
      return [resultOf(examination, findings, device)];
    }

    const forbidden = permissionError(device, comparison);
    if (forbidden) throw forbidden;
    const link = linkChanges(comparison);
    if (link.length > 0 && !mayDisconnect)
      throw disconnectError(en`A change of ${quotePaths(link)}`.ru`Изменение ${quotePaths(link)}`);

    const addresses = addressesOf([...changes.keys()].map(({ field }) => field));
    await options.check?.(addresses.map((address) => singleWrite(address, comparison.target)));

    const writer = new SettingsWriter(device, access, comparison, rescales);
    await writer.run(doubted);
    const { unverified } = writer;
    return [
      { ...resultOf(examination, findings, device), ...(unverified.length > 0 && { unverified }) },
      comparison,
    ];
  });
}

/** Does the work under the settings lock. If that gives a comparison, the adviser's warnings are added. */
async function withAdvice(
  device: Device,
  adviser: Adviser | undefined,
  work: () => Promise<[SettingsResult, Comparison?]>,
): Promise<SettingsResult> {
  const [result, comparison] = await withSettingsLock(device, work);
  const advice = adviser && comparison ? await adviser(comparison) : [];
  if (advice.length === 0) return result;
  return {
    ...result,
    warnings: [...(result.warnings ?? []), ...faultsIn(device.bus.config.errorLanguage, advice)],
  };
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
