import type { Severity } from '../../device/point';
import type { Table } from '../../modbus/tables';
import type { ByteOrder } from '../../registers/byte-order';
import type { Label } from '../../support/label';

export const ADDRESSINGS = ['wire', 'fromOne', 'modicon'] as const;
export type Addressing = (typeof ADDRESSINGS)[number];

export const FACTORS = ['multiplies', 'divides', 'exponent'] as const;

export const WRITE_FUNCTIONS = [6, 16] as const;
export type WriteFunction = (typeof WRITE_FUNCTIONS)[number];

export const TYPES = [
  'bool',
  'uint16',
  'int16',
  'uint32',
  'int32',
  'uint64',
  'int64',
  'float32',
  'float64',
  'bcd16',
  'bcd32',
  'signMagnitude16',
  'signMagnitude32',
  'text',
] as const;
export type Type = (typeof TYPES)[number];

export const COLUMNS = [
  'name',
  'address',
  'registers',
  'type',
  'length',
  'scale',
  'offset',
  'unit',
  'label',
  'order',
  'bit',
  'values',
  'invalid',
  'severity',
  'normal',
  'access',
  'min',
  'max',
] as const;
export type Column = (typeof COLUMNS)[number];

/** Some bits of a value, counted from the least significant. */
export interface Bits {
  readonly first: number;
  readonly count: number;
}

/** One value of a device, as its table describes it. */
export interface Row {
  /** As a spreadsheet counts them, from 1. */
  readonly line: number;
  readonly name: string;
  readonly label: string;
  readonly registers: Table;
  /** As it is sent. */
  readonly address: number;
  readonly type: Type;
  /** How many registers it takes. */
  readonly count: number;
  readonly bits?: Bits;
  /** In one register and in text, BADC swaps the two bytes. */
  readonly order: ByteOrder;
  /** Its value depends on the node's `byteOrder`. */
  readonly takesDefaultOrder: boolean;
  /** The value is counts × step + offset. */
  readonly step: number;
  readonly offset: number;
  /** The name of the row that holds a power of ten, by which the counts are multiplied too. */
  readonly exponentRow?: string;
  readonly unit?: string;
  /** Names by code. */
  readonly values?: ReadonlyMap<number, string>;
  /** The bit patterns that mean "no value". */
  readonly invalid: readonly bigint[];
  readonly severity?: Severity;
  /** The codes that are no alarm. Default: 0. */
  readonly normal?: readonly number[];
  /** It is never read. */
  readonly isWriteOnly: boolean;
  readonly isWritable: boolean;
  /** The only one that the row's own function codes allow. */
  readonly writeFunction?: WriteFunction;
  readonly min?: number;
  readonly max?: number;
}

/** One way to settle a remark. */
export interface Choice {
  readonly text: Label;
  /** The properties that it sets. Its `decisions` are added to those that the node has. */
  readonly config: {
    readonly decisions?: Readonly<Record<string, string>>;
    readonly factor?: (typeof FACTORS)[number];
  };
}

/** What the user should know about a line or a column. */
export interface Remark {
  readonly line: number;
  /** Of the row on that line. */
  readonly name?: string;
  readonly text: Label;
  readonly choices?: readonly Choice[];
}
