// What the server tells the dialog of `substation-device`.
import type { Value } from '../../src/models/table/fields';
import type { Addressing, Choice, Row } from '../../src/models/table/terms';
import type { ByteOrder } from '../../src/registers/byte-order';
import type { PointChoices } from './views';

export interface ColumnView {
  heading: string;
  /** Its first cells. */
  sample: string[];
  roles: string[];
}

export type RowView = Omit<Row, 'values' | 'invalid'>;

export interface RemarkView {
  line: number;
  /** Of the row on that line. */
  name?: string;
  text: string;
  choices: { text: string; config: Choice['config'] }[];
}

export interface TablePreview {
  columns: ColumnView[];
  /** Why there are no rows at all. */
  error?: string;
  /** The first ones, of `total`. */
  rows: RowView[];
  total: number;
  leftOut: RemarkView[];
  warnings: RemarkView[];
  unknownTypes: string[];
  /** If the request has `withPoints`. */
  points?: PointChoices['points'];
}

export interface RowValue {
  line: number;
  /** Null if the device does not give them. */
  words: number[] | null;
  value: Value | null;
}

/** A few rows, as one addressing reads them. */
export interface Alternative {
  addressing: Addressing;
  rows: (Pick<Row, 'name' | 'unit' | 'registers' | 'address'> &
    Pick<RowValue, 'words'> & { values: Record<ByteOrder, Value | null> })[];
}

export interface TableReadings {
  /** With the addressing that is chosen, if one is. */
  readings: RowValue[];
  alternatives: Alternative[];
  /** Whether the byte order matters to any row. */
  hasWideRows: boolean;
}
