import type { Row } from '../../../src/device/journal';
import { toCsv } from '../../../src/support/csv';
import { button, buttonGroup, element, iconButton, smallButton } from '../common/dom';
import { formatValue } from '../common/format';
import { note } from '../common/notices';
import { saveFile } from '../common/save-file';
import { t, textOr } from '../common/text';
import { openPrintout } from './print-dialog';
import { ReadingPane } from './reading-pane';
import { fileNameFor, routeOf, type UnitRef } from './unit-ref';

/** Columns meant for programs. They are in the exported file, but not on the screen. */
const UNSHOWN = ['id', 'type'];

const headingOf = (column: string): string => textOr(`journals.columns.${column}`, column);

export function journalsPane(unit: UnitRef, journals: readonly string[]): JQuery {
  const pane = new ReadingPane<Row[]>();
  const read = (journal: string): void => {
    pane.read(`${routeOf(unit)}/journals/${journal}`, (rows) => {
      if (rows.length === 0) return note(t('journals.empty')).addClass('substation-padded');
      const save = button('download', 'CSV', () => saveFile(fileNameFor(unit, journal, 'csv'), csvOf(rows)));
      pane.actions.append(smallButton(save).attr('title', t('journals.save')));
      const hasReports = journal === 'faults' && MODEL_FACTS[unit.model].hasFaultReport;
      return tableOf(rows, hasReports ? (row) => reportButton(unit, row) : undefined);
    });
  };
  pane.toolbar.prepend(buttonGroup(journals, (journal) => t(`journals.names.${journal}`), read));
  return pane.view.addClass('substation-journals');
}

function reportButton(unit: UnitRef, { id }: Row): JQuery {
  const title = t('reports.fault');
  return smallButton(iconButton('print', title, () => openPrintout(unit, 'fault', title, { id })));
}

/** The newest first. */
function tableOf(rows: readonly Row[], buttonFor?: (row: Row) => JQuery): JQuery {
  const columns = Object.keys(rows[0] ?? {}).filter((column) => !UNSHOWN.includes(column));
  const isNumeric = (column: string): boolean => rows.some((row) => typeof row[column] === 'number');
  const classes = columns.map((column) => (isNumeric(column) ? 'substation-number' : ''));
  const line = (tag: string, cellText: (column: string) => string, control?: JQuery): JQuery =>
    element('tr').append(
      buttonFor ? element('td').append(control ?? []) : [],
      columns.map((column, index) => element(tag, classes[index], cellText(column))),
    );
  return element('table', 'substation-table').append(
    element('thead').append(line('th', headingOf)),
    element('tbody').append(
      rows.map((row) => line('td', (column) => formatValue(row[column]), buttonFor?.(row))).reverse(),
    ),
  );
}

/** Excel follows the computer's region, which the browser knows, and not the editor's language. */
function csvOf(rows: readonly Row[]): string {
  const columns = Object.keys(rows[0] ?? {});
  const cells = rows.map((row) => columns.map((column) => row[column] ?? null));
  return toCsv([columns.map(headingOf), ...cells], (0.5).toLocaleString().includes(',') ? ',' : '.');
}
