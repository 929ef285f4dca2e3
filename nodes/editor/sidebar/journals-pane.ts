import type { Row } from '../../../src/device/journal';
import type { JournalView } from '../../admin/views';
import { buttonGroup, element, iconButton, smallButton, saveButton } from '../common/dom';
import { formatValue } from '../common/format';
import { note } from '../common/notices';
import { localCsv, saveFile } from '../common/save-file';
import { t } from '../common/text';
import { openPrintout } from './print-dialog';
import { ReadingPane } from './reading-pane';
import { factsOf, fileNameFor, type UnitRef } from './unit-ref';

/** Columns meant for programs. They are in the exported file, but not on the screen. */
const UNSHOWN = ['id', 'type'];

export function journalsPane(unit: UnitRef, journals: readonly string[]): JQuery {
  const pane = new ReadingPane<JournalView>(unit, 'records');
  let chosen = '';
  const read = (journal: string): void => {
    chosen = journal;
    const buttonFor =
      journal === 'faults' && factsOf(unit).hasFaultReport
        ? (row: Row) => reportButton(unit, row)
        : undefined;
    const show = (result: JournalView): void => {
      const isEmpty = result.rows.length === 0;
      save.prop('disabled', isEmpty);
      pane.content
        .empty()
        .append(
          isEmpty ? note(t('journals.empty')).addClass('substation-padded') : tableOf(result, buttonFor),
        );
    };
    save.prop('disabled', true);
    pane.read({ path: `journals/${journal}`, body: { inWords: true }, show });
  };
  const save = saveButton('CSV', t('journals.save'), () =>
    pane.refresh((result) => saveFile(fileNameFor(unit, chosen, 'csv'), csvOf(result))),
  );
  pane.toolbar.append(
    buttonGroup(journals, (journal) => t(`journals.names.${journal}`), read),
    element('span', 'substation-actions').append(save),
  );
  return pane.view.addClass('substation-journals');
}

function reportButton(unit: UnitRef, { id }: Row): JQuery {
  const title = t('reports.fault');
  return smallButton(iconButton('print', title, () => openPrintout(unit, 'fault', title, { id })));
}

/** The newest first. */
function tableOf({ headings, rows }: JournalView, buttonFor?: (row: Row) => JQuery): JQuery {
  const columns = Object.keys(rows[0] ?? {}).filter((column) => !UNSHOWN.includes(column));
  const isNumeric = (column: string): boolean => rows.some((row) => typeof row[column] === 'number');
  const classes = columns.map((column) => (isNumeric(column) ? 'substation-number' : ''));
  const line = (tag: string, cellText: (column: string) => string, control?: JQuery): JQuery =>
    element('tr').append(
      buttonFor ? element('td').append(control ?? []) : [],
      columns.map((column, index) => element(tag, classes[index], cellText(column))),
    );
  return element('table', 'substation-table').append(
    element('thead').append(line('th', (column) => headings[column] ?? column)),
    element('tbody').append(
      rows.map((row) => line('td', (column) => formatValue(row[column]), buttonFor?.(row))).reverse(),
    ),
  );
}

/** Excel follows the computer's region, which the browser knows, and not the editor's language. */
function csvOf({ headings, rows }: JournalView): string {
  const columns = Object.keys(rows[0] ?? {});
  const cells = rows.map((row) => columns.map((column) => row[column] ?? null));
  return localCsv([columns.map((column) => headings[column] ?? column), ...cells]);
}
