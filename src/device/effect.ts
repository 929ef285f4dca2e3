// Describes what a device does by itself, such as tripping, so that settings can be written in a safe order.
import type { Field } from '../registers/field';
import type { Label } from '../support/label';

/** One thing that must be so for the device to act. Its field may be derived from several settings. */
export interface EffectCondition {
  readonly field: Field;
  /** Whether the device acts with `value` only in cases where it also acts with `than`. The two differ. */
  isNarrower(value: unknown, than: unknown): boolean;
  /** With any value but true, the device never acts. */
  readonly isGate?: boolean;
}

/**
 * A trip, a reclosure or an alarm. It happens when all its conditions are met. After each single write, it
 * may happen only in cases where it would with the old settings, or only where it would with the new ones.
 */
export interface Effect {
  readonly conditions: readonly EffectCondition[];
  /** If it happens with the old and the new settings, it must happen after every write in between. */
  readonly isProtection?: boolean;
  /** The manual neither confirms nor rules out this effect. The write order respects it where possible. */
  readonly isDoubtful?: boolean;
  /** Effects of one group have the same kinds of condition in the same order, and can replace each other. */
  readonly group?: string;
  /** The earlier name of `group`, which still works. */
  readonly team?: string;
}

/** What may be amiss with settings that are each valid. */
export interface Check {
  readonly path: string;
  readonly isAmiss: Field<boolean>;
  readonly message: Label;
  /** It is certainly wrong, so a write may not bring it about. Otherwise it is a warning. */
  readonly isFault?: boolean;
  /** The interlock that refuses it, if the device's present settings meet `after`. */
  readonly interlock?: { readonly name: string; readonly after: Field<boolean> };
}

export const when = (field: Field<boolean>): EffectCondition => ({
  field,
  isGate: true,
  isNarrower: (on) => !on,
});

/** A threshold or a delay: the higher, the less the device acts. */
export const above = (field: Field<number>): EffectCondition => ({
  field,
  isNarrower: (value, than) => value !== null && than !== null && Number(value) > Number(than),
});

/** A width or a count: the lower, the less the device acts. */
export const upTo = (field: Field<number>): EffectCondition => ({
  field,
  isNarrower: (value, than) => value !== null && than !== null && Number(value) < Number(than),
});

/** Each value makes the device act in different cases. The value `anywhere` includes all of them. */
export const chosenBy = (field: Field, anywhere?: string): EffectCondition => ({
  field,
  isNarrower: (_, than) => than === anywhere,
});
