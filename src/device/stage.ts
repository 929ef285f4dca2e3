// What a relay declares of its current stages, so that it can be graded against another.
import type { Field } from '../registers/field';
import type { Label } from '../support/label';

export const CURRENTS = ['phase', 'earth'] as const;
export type Current = (typeof CURRENTS)[number];

/** A relay with setting groups gives the values of its active group. */
export interface StageValues {
  readonly enabled: boolean;
  /** An output opens the breaker when it trips. Otherwise it only signals. */
  readonly opensBreaker: boolean;
  /** Its pickup works an output that is set to open the breaker. */
  readonly opensAtPickup: boolean;
  /** Amperes: primary, and as set. */
  readonly pickup: number;
  readonly secondaryPickup: number;
  readonly ratio: number;
  /** Seconds. */
  readonly delay: number;
  /** The name of its curve, or false for definite time. */
  readonly inverseCurve: Label | false;
  /** Its delay just after the breaker closes, if that is another. */
  readonly acceleratedDelay: number | false;
  /** The name of the input that can block it. */
  readonly blockedBy: Label | false;
  readonly isDirectional: boolean;
  readonly startsOnCurrent: boolean;
  readonly startsOnVoltage: boolean;
}

export interface StageDescription {
  /** Of its group of settings. */
  readonly path: string;
  readonly label: Label;
  readonly current: Current;
  readonly fields: { readonly [Key in keyof StageValues]: Field<StageValues[Key]> };
}

/** A stage as it is set. Null stands for a register that holds no valid value. */
export type Stage = Omit<StageDescription, 'fields'> & {
  readonly [Key in keyof StageValues]: StageValues[Key] | null;
};
