import { isDeepStrictEqual } from 'node:util';
import type { Model } from '../../device/model';
import type { Setting } from '../../device/setting';
import type { Field } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import { byteOrderUnknownError, isWide } from '../../registers/numbers';
import { allowedBy, mustBe, validate } from '../../registers/validate';
import { quote } from '../../support/format';
import { en, label, type Label } from '../../support/label';
import { readNumber } from '../../support/typed-values';
import { addressesDiffering } from '../register-writes';
import { catalogOf, dependsOn, isWriteOnly, type SettingLeaf } from './catalog';
import { faultsError, type SettingFault, type SettingsRequest } from './request';
import { registerFaults } from './register-faults';

export interface Change {
  path: string;
  from: unknown;
  to: unknown;
  /** The value stays, but must be written anew because its scale or its input type changes. */
  rescaled?: true;
}

/** False for a setting that is left alone, or is only sent again. */
export const isMoving = (change: Change | undefined): boolean =>
  change !== undefined && (change.rescaled === true || !isDeepStrictEqual(change.from, change.to));

export interface Comparison {
  readonly leaves: readonly SettingLeaf[];
  readonly held: RegisterImage;
  /** What the device is to hold. */
  readonly target: RegisterImage;
  readonly changes: Map<SettingLeaf, Change>;
  /** Those of the changes that are sent whatever the device holds. */
  readonly forced: ReadonlySet<SettingLeaf>;
  /** The backup has no value for these, or they are write-only, so they are left as they are. */
  readonly skipped: string[];
}

/** The settings that were sent, those whose scale is among them, and `others`, in the order of the tables. */
export function leavesConcerned(
  model: Model,
  { values }: SettingsRequest,
  others: readonly SettingLeaf[] = [],
): SettingLeaf[] {
  const sent = [...values.keys()];
  return catalogOf(model).leaves.filter(
    (leaf) =>
      leaf.field.role !== 'gauge' &&
      (values.has(leaf) ||
        others.includes(leaf) ||
        (leaf.field.uses.length > 0 && sent.some(({ field }) => dependsOn(leaf.field, field)))),
  );
}

/**
 * Works out the changes, and throws BAD_INPUT with every fault. A table lists a scale before what it
 * scales, so each value is judged on the scale that it will have.
 * @param owed the true values of those that an earlier write left on the wrong scale
 */
export function compare(
  leaves: readonly SettingLeaf[],
  request: SettingsRequest,
  held: RegisterImage,
  owed: ReadonlyMap<SettingLeaf, unknown> = new Map(),
): Comparison {
  const target = held.copy();
  for (const { field } of leaves) field.commandsBeside?.clear(target);
  const changes = new Map<SettingLeaf, Change>();
  const faults: SettingFault[] = [...request.faults];
  const skipped: string[] = [];
  const forced = new Set<SettingLeaf>();
  const given = new Map<SettingLeaf, unknown>();

  for (const leaf of leaves) {
    const { path, field } = leaf;
    const from = isWriteOnly(leaf) ? null : field.decode(held);
    const isBlank = request.isBackup && request.values.get(leaf) === null && mayBeUnknown(field);
    // Restoring a backup must not give a command.
    const isCommand = request.isBackup && request.values.has(leaf) && isWriteOnly(leaf);
    if (isBlank ? from !== null : isCommand) skipped.push(path);
    const isSent = request.values.has(leaf) && !isBlank && !isCommand;
    if (isSent && !isWriteOnly(leaf) && field.slots.some((slot) => !held.words(slot))) {
      faults.push({
        path,
        message: en`"${path}" cannot be read from the device, so a write could not be verified.`
          .ru`"${path}" не читается из устройства, поэтому запись нельзя было бы проверить.`,
      });
      continue;
    }
    if (!isSent && from === null) {
      const isInDoubt = isWide(field) && held.byteOrders.length > 1;
      if (isInDoubt && [...changes.keys()].some((scale) => dependsOn(field, scale.field)))
        throw byteOrderUnknownError(held.byteOrders);
      continue;
    }
    // One that was not sent keeps its value, not its digits: an alarm at 100.0 must not slip to 10.00.
    const wanted = isSent ? request.values.get(leaf) : (owed.get(leaf) ?? from);
    const isForced = isSent && (isWriteOnly(leaf) || (request.isForced && field.role !== 'readOnly'));
    const allowed = !isForced && isSame(field.decode(target), wanted) ? undefined : put(leaf, wanted, target);
    const to = field.decode(target);
    if (isForced) forced.add(leaf);
    if (isSent && allowed === undefined) given.set(leaf, to);
    if (allowed !== undefined) {
      const origin = isSent
        ? ''
        : label(' in the device, and its scale is changing', ' в устройстве, и его масштаб меняется');
      faults.push({ path, message: mustBe(path, wanted, allowed, origin) });
    } else if (isForced || !isDeepStrictEqual(from, to)) {
      changes.set(leaf, { path, from, to, ...(!isSent && { rescaled: true }) });
    } else if (field.uses.length > 0 && isWrittenAnew(field, held, target)) {
      changes.set(leaf, { path, from, to, rescaled: true });
    }
  }
  for (const [{ path, field }, { to }] of changes) {
    if (field.rule?.holds(target) === false)
      faults.push({ path, message: mustBe(path, to, field.rule.allowed) });
  }
  const comparison = { leaves, held, target, changes, forced, skipped };
  if (faults.length === 0) faults.push(...registerFaults(given, comparison));
  if (faults.length > 0) throw faultsError(faults);
  return comparison;
}

/**
 * Finds settings with a recent write that the device does not show yet, so that their real value is
 * uncertain. Those that looked unchanged are added to the changes.
 */
export function findDoubted(
  { leaves, held, target, changes }: Comparison,
  unseen: ReadonlyMap<number, number>,
): SettingLeaf[] {
  const possible = held.copy();
  for (const [address, word] of unseen) possible.store('holding', address, [word]);
  const doubted = leaves.filter(
    (leaf) =>
      !isWriteOnly(leaf) && [held, target].every((image) => isWrittenAnew(leaf.field, possible, image)),
  );
  for (const leaf of doubted) {
    if (!isMoving(changes.get(leaf)))
      changes.set(leaf, { path: leaf.path, from: null, to: leaf.field.decode(target) });
  }
  return doubted;
}

/** Encodes the value, or returns what is allowed instead. */
function put({ field }: SettingLeaf, wanted: unknown, target: RegisterImage): Label | undefined {
  const before = field.decode(target);
  const result = validate(field.shape, wanted, target);
  if ('value' in result && isDeepStrictEqual(result.value, before)) return undefined;
  if (field.role === 'readOnly')
    return en`left at ${quote(before)}: it is read-only, and set at the device`
      .ru`оставить ${quote(before)}, так как оно только читается и задаётся на самом устройстве`;
  if ('allowed' in result) return result.allowed;
  field.encode?.(result.value, target);
  const after = field.decode(target);
  // A number that has a name reads back as that name.
  const isNamed = 'numbers' in field.shape && typeof after === 'string';
  if (isNamed || isDeepStrictEqual(after, result.value)) return undefined;
  return (
    field.rule?.allowed ??
    en`${allowedBy(field.shape, target)}, and one that the device can hold exactly`
      .ru`${allowedBy(field.shape, target)}, причём такое, которое устройство хранит точно`
  );
}

/** It is not validated, so a value outside the manual's range can stay where it is. */
function isSame(held: unknown, wanted: unknown): boolean {
  return typeof held === 'number' ? readNumber(wanted) === held : isDeepStrictEqual(held, wanted);
}

/** Whether `readSettings` can give null for it: a NaN, an impossible date, or a scale that is invalid. */
function mayBeUnknown(field: Setting): boolean {
  const { shape, slots, uses } = field;
  return (
    field.mayBeUnknown === true ||
    shape.kind === 'time' ||
    (shape.kind === 'number' && (uses.length > 0 || slots.some(({ count }) => count > 1)))
  );
}

function isWrittenAnew(field: Field, held: RegisterImage, target: RegisterImage): boolean {
  return addressesDiffering([field], held, target).length > 0;
}
