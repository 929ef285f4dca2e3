import { isDeepStrictEqual } from 'node:util';
import type { Model } from '../../devices/model';
import type { Field } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import { byteOrderUnknownError, isWide } from '../../registers/numbers';
import { allowedBy, validate } from '../../registers/validate';
import { quote } from '../../support/format';
import { readNumber } from '../../support/typed-values';
import { addressesOf } from '../register-writes';
import { catalogOf, dependsOn, type SettingLeaf } from './catalog';
import { faultsError, type Fault } from './faults';
import type { SettingsRequest } from './request';

export interface Change {
  path: string;
  from: unknown;
  to: unknown;
  /** The value stays, but must be written anew because its scale or its input type changes. */
  rescaled?: true;
}

export interface Comparison {
  readonly leaves: readonly SettingLeaf[];
  readonly held: RegisterImage;
  /** What the device is to hold. */
  readonly target: RegisterImage;
  readonly changes: Map<SettingLeaf, Change>;
  /** The backup has no value for these, so they are left as they are. */
  readonly skipped: string[];
}

/** The settings that were sent, and those whose scale is among them, in the order of the tables. */
export function leavesConcerned(model: Model, { values }: SettingsRequest): SettingLeaf[] {
  const sent = [...values.keys()];
  return catalogOf(model).leaves.filter(
    (leaf) =>
      leaf.field.role !== 'gauge' &&
      (values.has(leaf) ||
        (leaf.field.uses.length > 0 && sent.some(({ field }) => dependsOn(leaf.field, field)))),
  );
}

/**
 * Works out the changes, and throws BAD_INPUT with every fault. A table lists a scale before what it
 * scales, so each value is judged on the scale that it will have.
 */
export function compare(
  leaves: readonly SettingLeaf[],
  request: SettingsRequest,
  held: RegisterImage,
): Comparison {
  const target = held.copy();
  const changes = new Map<SettingLeaf, Change>();
  const faults: Fault[] = [...request.faults];
  const skipped: string[] = [];

  for (const leaf of leaves) {
    const { path, field } = leaf;
    const from = field.decode(held);
    const isBlank = request.isBackup && request.values.get(leaf) === null && mayBeUnknown(field);
    if (isBlank && from !== null) skipped.push(path);
    const isSent = request.values.has(leaf) && !isBlank;
    if (!isSent && from === null) {
      const isInDoubt = isWide(field) && held.byteOrders.length > 1;
      if (isInDoubt && [...changes.keys()].some((scale) => dependsOn(field, scale.field)))
        throw byteOrderUnknownError(held.byteOrders);
      continue;
    }
    // One that was not sent keeps its value, not its digits: an alarm at 100.0 must not slip to 10.00.
    const wanted = isSent ? request.values.get(leaf) : from;
    const allowed = isSame(field.decode(target), wanted) ? undefined : put(leaf, wanted, target);
    const to = field.decode(target);
    if (allowed !== undefined) {
      const origin = isSent ? '' : ' in the device, and its scale is changing';
      faults.push({ path, message: `"${path}" is ${quote(wanted)}${origin}, but must be ${allowed}.` });
    } else if (!isDeepStrictEqual(from, to)) {
      changes.set(leaf, { path, from, to });
    } else if (isRescaled(field, held, target)) {
      changes.set(leaf, { path, from, to, rescaled: true });
    }
  }
  for (const [{ path, field }, { to }] of changes) {
    if (field.rule?.holds(target) === false) {
      faults.push({ path, message: `"${path}" is ${quote(to)}, but must be ${field.rule.allowed}.` });
    }
  }
  if (faults.length > 0) throw faultsError(faults);
  return { leaves, held, target, changes, skipped };
}

/** Encodes the value, or returns what is allowed instead. */
function put({ field }: SettingLeaf, wanted: unknown, target: RegisterImage): string | undefined {
  const before = field.decode(target);
  const result = validate(field.shape, wanted, target);
  if ('value' in result && isDeepStrictEqual(result.value, before)) return undefined;
  if (field.role === 'readOnly') return `left at ${quote(before)}: it is read-only, and set at the device`;
  if ('allowed' in result) return result.allowed;
  field.encode?.(result.value, target);
  if (isDeepStrictEqual(field.decode(target), result.value)) return undefined;
  return field.rule?.allowed ?? `${allowedBy(field.shape, target)}, and one that the device can hold exactly`;
}

/** It is not validated, so a value outside the manual's range can stay where it is. */
function isSame(held: unknown, wanted: unknown): boolean {
  return typeof held === 'number' ? readNumber(wanted) === held : isDeepStrictEqual(held, wanted);
}

/** Whether `readSettings` can give null for it: a NaN, an impossible date, or a scale that is invalid. */
function mayBeUnknown({ shape, slots, uses }: Field): boolean {
  return (
    shape.kind === 'time' ||
    (shape.kind === 'number' && (uses.length > 0 || slots.some(({ count }) => count > 1)))
  );
}

function isRescaled(field: Field, held: RegisterImage, target: RegisterImage): boolean {
  const differs = (address: number): boolean =>
    held.word('holding', address) !== target.word('holding', address);
  return field.uses.length > 0 && addressesOf([field]).some(differs);
}
