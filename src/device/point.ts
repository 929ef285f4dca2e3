import type { Description } from '../registers/description';
import type { Field } from '../registers/field';
import { joinLabels, label, type Label } from '../support/label';

export const SEVERITIES = ['alarm', 'warning', 'info'] as const;
export type Severity = (typeof SEVERITIES)[number];

/** What one value of a flag or a status means. */
export interface Condition {
  /** False for the normal state. */
  readonly active: boolean;
  readonly severity: Severity;
  /** Follows the point's label. */
  readonly detail?: Label;
  /** The severity once the condition has lasted `after` milliseconds. */
  readonly ifLasting?: { readonly after: number; readonly severity: Severity };
  /** For a condition that means "absent", such as no module: the severity if it was present before. */
  readonly ifLost?: Severity;
  /** The condition shows neither presence nor absence. */
  readonly isInconclusive?: boolean;
}

export interface Point {
  readonly label: Label;
  /**
   * `analog` obeys the deadband, `exact` does not, and `clock` never counts as a change.
   * `signal` gives an event when it changes, and `pulse` each time that it is true.
   */
  readonly role: 'analog' | 'exact' | 'clock' | 'signal' | 'pulse';
  /** Where the device holds a name for it, which replaces the label. */
  readonly nameInDevice?: Field<string>;
  /** The label is the user's. */
  readonly isUsers?: boolean;
  /** The severity of a signal that has only one abnormal state. */
  readonly severity?: Severity;
  /** For signals and pulses. */
  readonly conditionOf?: (value: unknown) => Condition;
  /** One of its conditions has `ifLost`. */
  readonly canBeLost?: boolean;
  readonly latch?: Latch;
}

/** Of a flag that stays set until it is reset at the device. */
export interface Latch {
  /** What has happened, with no word about acknowledging. Default: the flag's label. */
  readonly subject?: Label;
  /** The path of the flag that is set for as long as the trip lasts. */
  readonly trip?: string;
  /** The path of the flag that comes before that. */
  readonly pickup?: string;
}

/** A field of a state, with what it means to people. */
export type PointField<F extends Field = Field> = F & { readonly point: Point };
export type StateDescription = Description<PointField>;

export const NORMAL: Condition = { active: false, severity: 'info' };

export function analog<F extends Field>(field: F, text: Label): PointField<F> {
  return { ...field, point: { label: text, role: 'analog' } };
}

export function exact<F extends Field>(field: F, text: Label): PointField<F> {
  return { ...field, point: { label: text, role: 'exact' } };
}

export function clock<F extends Field>(field: F): PointField<F> {
  return { ...field, point: { label: label('Clock', 'Часы'), role: 'clock' } };
}

export interface SignalOptions {
  /** While it is not normal. Default: info. */
  severity?: Severity;
  /** Default: false. A mask is normal while it is empty. */
  normal?: boolean | number;
  nameInDevice?: Field<string>;
  latch?: Latch;
}

export function signal<F extends Field>(field: F, text: Label, options: SignalOptions = {}): PointField<F> {
  const { severity = 'info', normal = false, nameInDevice, latch } = options;
  const isNormal = (value: unknown): boolean =>
    field.shape.kind === 'names' ? String(value) === '' : value === normal;
  const conditionOf = (value: unknown): Condition => (isNormal(value) ? NORMAL : { active: true, severity });
  return { ...field, point: { label: text, role: 'signal', severity, nameInDevice, conditionOf, latch } };
}

export function pulse<F extends Field>(field: F, text: Label): PointField<F> {
  return { ...field, point: { ...signal(field, text).point, role: 'pulse' } };
}

export function status<Status extends string>(
  field: Field<Status>,
  text: Label,
  conditions: Readonly<Record<Status, Condition>>,
  nameInDevice?: Field<string>,
): PointField<Field<Status>> {
  const conditionOf = (value: unknown): Condition => conditions[value as Status];
  const canBeLost = Object.values<Condition>(conditions).some(({ ifLost }) => ifLost);
  const wordOf = (value: unknown): Label | undefined =>
    (conditionOf(value) as Condition | undefined)?.detail ?? field.wordOf?.(value);
  return { ...field, wordOf, point: { label: text, role: 'signal', nameInDevice, conditionOf, canBeLost } };
}

export const inputLabel = (number: number): Label => joinLabels(label('Input', 'Вход'), `DI${number}`);
export const relayLabel = (number: number): Label => joinLabels(label('Relay', 'Реле'), `KL${number}`);
export const ledLabel = (number: number): Label => joinLabels(label('LED', 'Светодиод'), `VD${number}`);
