import type { ModelId } from '../../device/model-id';
import type { Model, StateReader } from '../../device/model';
import type { PointField } from '../../device/point';
import type { Setting } from '../../device/setting';
import type { Field } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import type { HasSimulation } from '../../simulator/simulated-device';
import { SubstationError } from '../../support/errors';
import { hex, quote } from '../../support/format';
import { en, label, listOf, type Label } from '../../support/label';
import { readTableOptions, readTableText, UNITS, type TableConfig, type TableOptions } from './config';
import { TableError } from './csv/table-error';
import { fieldOfRow, pointOfRow, slotOfRow, type Value } from './fields';
import { ServedReads } from './served-reads';
import { SimulatedTable } from './simulation';
import { readTable, type RegisterTable } from './table';
import type { Remark, Row } from './terms';

export type TableState = { readonly values: Readonly<Record<string, PointField<Field<Value>>>> };

export interface TableModel extends Model<TableState>, HasSimulation {
  /** What was made of the text: its rows, the lines that are left out, and warnings. */
  readonly table: RegisterTable;
}

/** How many rows a message names. */
const MOST_NAMED = 10;
const LONGEST_HEADLINE = 40;

/** The model that a register table describes. Throws BAD_CONFIG. */
export function tableModel(config: TableConfig): TableModel {
  const text = readTableText(config);
  const options = readTableOptions(config);
  const table = readTable(text, options);
  if (table.rows.length > 0) return modelOf(table, options);
  const first = table.leftOut.slice(0, 3).map(sentenceOf);
  const textIn = (language: keyof Label): string =>
    first.map((sentence) => ` ${sentence[language]}`).join('');
  throw new TableError(
    'table',
    `The table has no row that can be read.${textIn('en-US')}`,
    `В таблице нет ни одной понятной строки.${textIn('ru')}`,
  );
}

/** What is left out of a table, and what is doubtful in it: one message for each kind. */
export function remarksOn({ leftOut, warnings }: RegisterTable): Label[] {
  const list = (remarks: readonly Remark[]): Label => listOf(remarks.map(sentenceOf), '\n');
  return [
    ...(leftOut.length > 0
      ? [
          en`These rows of the table are left out:\n${list(leftOut)}`
            .ru`Эти строки таблицы пропущены:\n${list(leftOut)}`,
        ]
      : []),
    ...(warnings.length > 0
      ? [en`Check the table:\n${list(warnings)}`.ru`Проверьте таблицу:\n${list(warnings)}`]
      : []),
  ];
}

export function sentenceOf({ line, name, text }: Remark): Label {
  const row = name === undefined ? '' : `${quote(name)}: `;
  return label(`Line ${line}: ${row}${text['en-US']}`, `Строка ${line}: ${row}${text.ru}`);
}

function modelOf(table: RegisterTable, options: TableOptions): TableModel {
  const entries = table.rows.map((row) => ({ row, field: fieldOfRow(row) }));
  const byName = <T>(some: typeof entries, make: (row: Row, field: Field<Value>) => T): Record<string, T> =>
    Object.fromEntries(some.map(({ row, field }) => [row.name, make(row, field)]));
  const writable = (space: Row['registers']): typeof entries =>
    entries.filter(({ row }) => row.isWritable && row.registers === space);
  const fields = entries.map(({ field }) => field);
  const [settings, coils] = [writable('holding'), writable('coil')];

  return {
    id: 'device' as ModelId,
    title: label('Modbus device', 'Устройство Modbus'),
    units: UNITS,
    hasByteOrder: false,
    table,
    state: { values: byName(entries, pointOfRow) },
    settings: {
      fields: byName(settings, (_, field): Setting => ({ ...field, mayBeUnknown: true })),
      terms: byName(settings, (row) => label(row.label)),
      writeStyle: 'mixed',
      load: (access, some, image) => new ServedReads(some, options).load(access, image),
    },
    commands: {
      targets: byName(coils, (row) => ({ address: row.address, label: label(row.label) })),
      guards: [],
    },
    Simulation: SimulatedTable,
    async identify(access, image) {
      await new ServedReads(fields, options).load(access, image);
      return { serialNumber: null, firmware: null };
    },
    createReader: ({ image }) => createReader(table.rows, new ServedReads(fields, options), image),
    headline({ values }, language) {
      const [first] = table.rows.filter(({ name }) => values[name] !== null);
      if (!first) return label('no valid value', 'нет достоверных значений')[language];
      const value = values[first.name];
      const unit = typeof value === 'number' && first.unit !== undefined ? ` ${first.unit}` : '';
      return `${first.label.slice(0, LONGEST_HEADLINE)}: ${String(value).slice(0, LONGEST_HEADLINE)}${unit}`;
    },
  };
}

function createReader(rows: readonly Row[], reads: ServedReads, image: RegisterImage): StateReader {
  return {
    refresh() {
      reads.replan();
      return Promise.resolve();
    },
    poll: (access) => reads.load(access, image),
    problem() {
      if (reads.refused.size === 0) return undefined;
      const refused = rows.filter((row) => !image.words(slotOfRow(row)));
      const names = refused
        .slice(0, MOST_NAMED)
        .map(({ name, line }) => en`${quote(name)} (line ${line})`.ru`${quote(name)} (строка ${line})`);
      const more =
        refused.length > MOST_NAMED
          ? en` and ${refused.length - MOST_NAMED} more rows`
              .ru` и другие строки (${refused.length - MOST_NAMED})`
          : '';
      const codes = new Set([...reads.refused.values()].map(({ error }) => hex(error.exception)));
      const brief = label(`rows refused: ${refused.length}`, `отклонено строк: ${refused.length}`);
      const message = en`The device refuses ${listOf(names)}${more} with exception ${[...codes].sort().join(', ')}, so their values are null. Check these rows and "addressing".`
        .ru`Устройство отклоняет ${listOf(names)}${more} с исключением ${[...codes].sort().join(', ')}, поэтому их значения равны null. Проверьте эти строки и "addressing".`;
      return new SubstationError('DEVICE_EXCEPTION', message, { brief });
    },
  };
}
