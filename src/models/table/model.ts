import type { ModelId } from '../../device/model-id';
import type { Model, StateReader } from '../../device/model';
import type { PointField } from '../../device/point';
import type { Field } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import type { HasSimulation } from '../../simulator/simulated-device';
import { quote } from '../../support/format';
import { en, label, listOf, type Label } from '../../support/label';
import { readTableOptions, readTableText, UNITS, type TableConfig, type TableOptions } from './config';
import { TableError } from './csv/table-error';
import { byName, fieldMaker, pointOfRow, type Value } from './fields';
import { presenceReader, probeAddressOf, readLimitsOf, rowsReader } from './readers';
import { ServedReads } from './served-reads';
import { settingsOf } from './settings';
import { SimulatedTable } from './simulation';
import { readTable, type RegisterTable } from './table';
import type { Remark } from './terms';

export type TableState = { readonly values: Readonly<Record<string, PointField<Field<Value>>>> };

export interface TableModel extends Model<TableState>, HasSimulation {
  /** What was made of the text: its rows, the lines that are left out, and warnings. */
  readonly table: RegisterTable;
}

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
  const { rows } = table;
  const fieldOf = fieldMaker(rows);
  const readable = rows.filter(({ isWriteOnly }) => !isWriteOnly);
  const coils = rows.filter((row) => row.isWritable && row.registers === 'coil');
  const limits = readLimitsOf(rows, options);
  const probeAddress = probeAddressOf(rows);
  const createReader = (image: RegisterImage): StateReader =>
    readable.length > 0
      ? rowsReader(readable, new ServedReads(readable.map(fieldOf), limits), image)
      : presenceReader(probeAddress);

  return {
    id: 'device' as ModelId,
    title: label('Modbus device', 'Устройство Modbus'),
    units: UNITS,
    hasByteOrder: false,
    table,
    probeAddress,
    state: { values: byName(readable, (row) => pointOfRow(row, fieldOf(row))) },
    settings: settingsOf(rows, fieldOf, options),
    commands: {
      targets: byName(coils, (row) => ({ address: row.address, label: label(row.label) })),
      guards: [],
    },
    Simulation: SimulatedTable,
    async identify(access, image) {
      await createReader(image).poll(access);
      return { serialNumber: null, firmware: null };
    },
    createReader: ({ image }) => createReader(image),
    headline({ values }, language) {
      if (readable.length === 0) return label('write only', 'только запись')[language];
      const first = readable.find(({ name }) => values[name] !== null);
      if (!first) return label('no valid value', 'нет достоверных значений')[language];
      const value = values[first.name];
      const unit = typeof value === 'number' && first.unit !== undefined ? ` ${first.unit}` : '';
      return `${first.label.slice(0, LONGEST_HEADLINE)}: ${String(value).slice(0, LONGEST_HEADLINE)}${unit}`;
    },
  };
}
