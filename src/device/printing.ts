// What a model declares so that its faults and its settings can be printed.
import type { Field } from '../registers/field';
import type { Label } from '../support/label';
import type { Channel, Side } from '../waveform/channels';

/** One record of a fault journal, as a report tells it. Null stands for what the record does not hold. */
export interface FaultAccount {
  readonly label: Label;
  readonly isTrip: boolean;
  /** It is a step of a reclosure. */
  readonly isReclosure: boolean;
  /** Which step, if it closed the breaker or says that the breaker has stayed closed. */
  readonly reclosure?: 'made' | 'held';
  readonly phases: readonly string[];
  readonly values: Readonly<Record<Side, Readonly<Record<Channel, number | null>>>>;
  /** Amperes. */
  readonly pickup: Readonly<Record<Side, number | null>>;
  /** Seconds: as set, and as the relay measured from pickup to trip. */
  readonly delay: number | null;
  readonly operateTime: number | null;
  readonly curve: Label | null;
  /** The names of those that were on. */
  readonly inputs: readonly string[] | null;
  readonly relays: readonly string[] | null;
}

export interface FaultReporting<Details = object> {
  accountOf(record: Details): FaultAccount;
  /**
   * Whether a record belongs to the same fault as the ones before it.
   * @param seconds since the last of those
   */
  continues(earlier: readonly Details[], record: Details, seconds: number): boolean;
}

/** A transformer through which a setting has a primary value. */
export interface Transformer {
  /** The setting that holds its ratio. */
  readonly ratio: Field<number>;
  /** Where it applies only to some devices. A backup does not tell, so its sheet shows each case. */
  readonly only?: { readonly if: Field<boolean>; readonly label: Label };
}

export interface SheetLayout {
  /** By the path of the setting. */
  readonly transformers?: Readonly<Record<string, readonly Transformer[]>>;
  /** Words for the codes of those settings whose fields have none of their own. */
  readonly values?: Readonly<Record<string, Label>>;
  /** The settings that say where the device stands. */
  readonly site?: readonly Field<string>[];
}
