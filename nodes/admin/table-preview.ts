import type { NodeAPI } from 'node-red';
import { readDeviceConfig } from '../../src/device/config';
import { withLabels } from '../../src/device/labels';
import type { Model } from '../../src/device/model';
import { readTableOptions, readTableText, type TableOptions } from '../../src/models/table/config';
import { columnsOf, type Layout } from '../../src/models/table/csv/layout';
import { leadOf } from '../../src/models/table/csv/page-layout';
import { pageOf } from '../../src/models/table/csv/sections';
import { TableError } from '../../src/models/table/csv/table-error';
import { tableModel } from '../../src/models/table/model';
import { readTable } from '../../src/models/table/table';
import type { Remark, Row } from '../../src/models/table/terms';
import type { Language } from '../../src/support/label';
import { pointChoicesOf } from './point-choices';
import type { Call } from './route';
import type { ColumnView, RemarkView, RowView, TablePreview } from './table-views';
import { resolvedFields } from './variables';
import type { PointChoice } from './views';

/** More would make the dialog slow. */
export const MOST_ROWS_SHOWN = 500;
const SAMPLE_CELLS = 3;
const LONGEST_SAMPLE = 40;

/** Until the user has chosen an addressing, the addresses are shown as they are written. */
export function optionsOfDialog(fields: Readonly<Record<string, unknown>>): TableOptions {
  return readTableOptions({ ...fields, addressing: fields.addressing || 'wire' });
}

/** What the node would make of its table. It asks no device. */
export function previewTable(RED: NodeAPI, { input, language }: Call): TablePreview {
  const fields = resolvedFields(RED, input, 'device');
  const [text, options] = [readTableText(fields), optionsOfDialog(fields)];
  const remarks = (all: readonly Remark[]): RemarkView[] =>
    all.map(({ line, name, text, choices = [] }) => ({
      line,
      name,
      text: text[language],
      choices: choices.map((choice) => ({ ...choice, text: choice.text[language] })),
    }));
  try {
    const { rows, layout, leftOut, warnings, unknownTypes } = readTable(text, options);
    return {
      columns: columnViews(layout),
      rows: rows.slice(0, MOST_ROWS_SHOWN).map(rowView),
      total: rows.length,
      leftOut: remarks(leftOut),
      warnings: remarks(warnings),
      unknownTypes: [...unknownTypes],
      ...(input.withPoints === true && { points: pointsOfTable(fields, language) }),
    };
  } catch (error) {
    if (!(error instanceof TableError)) throw error;
    const columns =
      error.property === 'columns'
        ? columnsOf(leadOf(pageOf(text, options.columns).sections, options), options)
        : [];
    const roles = new Map(
      [...options.columns].flatMap(([role, choice]) => {
        const column = columns.find(({ heading, index }) => choice === heading || choice === index + 1);
        return column ? [[role, column] as const] : [];
      }),
    );
    const nothing = { rows: [], total: 0, leftOut: [], warnings: [], unknownTypes: [] };
    return { ...nothing, columns: columnViews({ columns, roles }), error: error.text[language] };
  }
}

export function modelOfDialog(fields: Readonly<Record<string, unknown>>): Model {
  return tableModel({
    ...fields,
    table: readTableText(fields),
    addressing: optionsOfDialog(fields).addressing,
  });
}

/** All of them, under the names that the node gives them. */
function pointsOfTable(fields: Readonly<Record<string, unknown>>, language: Language): PointChoice[] {
  const table = modelOfDialog(fields);
  return pointChoicesOf(
    withLabels(table, readDeviceConfig(table, { labels: fields.labels }).labels),
    language,
  );
}

function columnViews({ columns, roles }: Pick<Layout, 'columns' | 'roles'>): ColumnView[] {
  return columns.map((column) => ({
    heading: column.heading,
    sample: [...new Set(column.cells)].slice(0, SAMPLE_CELLS).map((cell) => cell.slice(0, LONGEST_SAMPLE)),
    roles: [...roles].flatMap(([role, holder]) => (holder === column ? role : [])),
  }));
}

const rowView = (row: Row): RowView => ({ ...row, ...{ values: undefined, invalid: undefined } });
