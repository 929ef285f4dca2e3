import { MAX_READ_REGISTERS, TABLES, type Table } from '../../modbus/tables';
import { BYTE_ORDERS, type ByteOrder } from '../../registers/byte-order';
import { quote } from '../../support/format';
import { en, label } from '../../support/label';
import { badProperty, entriesOf, Properties } from '../../support/properties';
import { readChoice, readInteger } from '../../support/typed-values';
import {
  ADDRESSINGS,
  COLUMNS,
  FACTORS,
  TYPES,
  WRITE_FUNCTIONS,
  type Addressing,
  type Column,
  type Type,
  type WriteFunction,
} from './terms';

export const MAX_BYTES = 2 ** 20;
export const MAX_ROWS = 5000;
export const MAX_COLUMNS = 200;

export interface TableConfig {
  /** CSV or TSV text. */
  table: string;
  addressing: Addressing;
  /** For rows that do not say. Default: holding. */
  registers?: Table;
  /** For rows that do not say. Default: ABCD. */
  byteOrder?: ByteOrder;
  /** For rows that do not say. Default: uint16. */
  type?: Type;
  /** The same, as the node has it: there, `type` is Node-RED's own. */
  dataType?: Type;
  /** What the scale column does. Default: multiplies. */
  factor?: (typeof FACTORS)[number];
  /** By heading, or by position from 1; 0 is none. Default: found from the headings. */
  columns?: Partial<Record<Column, string | number>> | string;
  /** What the table's own type names mean, such as `{ "T2": "int16 * 0.1" }`. */
  types?: Record<string, string> | string;
  /** How to read what the table leaves unclear, such as `{ "scale: n/a": "1" }`. The remarks offer these. */
  decisions?: Record<string, string> | string;
  /** What writes a single register, for rows that do not say. Default: 6. */
  writeFunction?: WriteFunction | string;
  /** The longest read. Default: 125. */
  maxRegisters?: number | string;
  /** The longest run of unlisted registers that a read may cross. Default: 0. */
  maxGap?: number | string;
  /** Picks the rows of a table that lists several units. Default: 1. */
  unit?: number | string;
}

export type ChosenColumns = ReadonlyMap<Column, string | number>;

/** How a table is to be understood. */
export interface TableOptions {
  readonly addressing: Addressing;
  readonly registers: Table;
  readonly byteOrder: ByteOrder;
  readonly type: Type;
  readonly factor: (typeof FACTORS)[number];
  readonly columns: ChosenColumns;
  /** By the table's name for a type, in lower case. */
  readonly types: ReadonlyMap<string, string>;
  readonly decisions: ReadonlyMap<string, string>;
  readonly writeFunction: WriteFunction;
  readonly maxRegisters: number;
  readonly maxGap: number;
  readonly unit: number;
}

export const UNITS = { min: 0, max: 255 };

/** Throws BAD_CONFIG. */
export function readTableOptions(config: object): TableOptions {
  const properties = new Properties(config);
  const { columns, types, decisions } = config as Record<string, unknown>;
  return {
    addressing: properties.choice('addressing', ADDRESSINGS),
    registers: properties.choice('registers', TABLES, 'holding'),
    byteOrder: properties.choice('byteOrder', BYTE_ORDERS, 'ABCD'),
    type: properties.choice(properties.has('dataType') ? 'dataType' : 'type', TYPES, 'uint16'),
    factor: properties.choice('factor', FACTORS, 'multiplies'),
    columns: readColumns(columns),
    types: new Map(
      readTexts('types', types, '{ "T2": "int16 * 0.1" }').map(([name, meaning]) => [
        name.toLowerCase(),
        meaning,
      ]),
    ),
    decisions: new Map(readTexts('decisions', decisions, '{ "scale: n/a": "1" }')),
    writeFunction: properties.choice('writeFunction', WRITE_FUNCTIONS, 6),
    maxRegisters: properties.integer('maxRegisters', { min: 1, max: MAX_READ_REGISTERS }, MAX_READ_REGISTERS),
    // Reading a register that nobody listed may clear a latch or a counter.
    maxGap: properties.integer('maxGap', { min: 0, max: MAX_READ_REGISTERS }, 0),
    unit: properties.integer('unit', UNITS, 1),
  };
}

/** Throws BAD_CONFIG. It is not trimmed, so that its lines keep their numbers. */
export function readTableText(config: object): string {
  const { table } = config as Record<string, unknown>;
  if (typeof table !== 'string' || /^\s*(\$\{[^}]*\}\s*)?$/.test(table)) {
    const wanted = label(
      'a register table as CSV or TSV text',
      'таблица регистров в виде текста CSV или TSV',
    );
    throw badProperty(
      'table',
      en`"table" is ${table ? quote(table) : label('missing', 'не задано')}. Set it to ${wanted}.`
        .ru`"table": ${table ? quote(table) : label('missing', 'не задано')}. Нужно: ${wanted}.`,
      wanted,
    );
  }
  if (table.length > MAX_BYTES || new TextEncoder().encode(table).length > MAX_BYTES) {
    const wanted = label('a table of at most 1 MB', 'таблица не больше 1 МБ');
    throw badProperty(
      'table',
      label(
        '"table" is larger than 1 MB. Keep only the rows that you need.',
        '"table" больше 1 МБ. Оставьте только нужные строки.',
      ),
      wanted,
    );
  }
  return table;
}

function readColumns(input: unknown): ChosenColumns {
  const chosen = new Map<Column, string | number>();
  for (const [key, value] of entriesOf('columns', input, '{ "name": "Bezeichnung", "address": 2 }')) {
    const column = readChoice(key, COLUMNS);
    if (!column)
      throw badProperty(
        'columns',
        en`"columns" names ${quote(key)}. Use some of ${COLUMNS.join(', ')}.`
          .ru`В "columns" указано ${quote(key)}. Допустимы: ${COLUMNS.join(', ')}.`,
      );
    const isHeading = typeof value === 'string' && !/^\s*-?\d*\s*$/.test(value);
    const choice = isHeading ? value.trim() : readInteger(value === '' ? 0 : (value ?? 0), 0, MAX_COLUMNS);
    if (choice === undefined) {
      const remedy = label(
        'Set it to a heading, to a position from 1, or to 0 for none.',
        'Задайте заголовок, номер начиная с 1 или 0, если столбца нет.',
      );
      throw badProperty(
        'columns',
        en`"columns.${column}" is ${quote(value)}. ${remedy}`
          .ru`"columns.${column}" равно ${quote(value)}. ${remedy}`,
      );
    }
    chosen.set(column, choice);
  }
  return chosen;
}

function readTexts(property: string, input: unknown, example: string): [string, string][] {
  return entriesOf(property, input, example).map(([name, meaning]) => {
    if (typeof meaning === 'string') return [name.trim(), meaning.trim()];
    throw badProperty(
      property,
      en`"${property}" has ${quote(meaning)} for ${quote(name)}. Write it like ${example}.`
        .ru`В "${property}" значение ${quote(meaning)} задано для ${quote(name)}. Пишите так: ${example}.`,
    );
  });
}
