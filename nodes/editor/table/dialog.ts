import { MAX_BYTES } from '../../../src/models/table/config';
import type { TablePreview, TableReadings } from '../../admin/table-views';
import { element } from '../common/dom';
import { fileButton } from '../common/file-button';
import { watchForm } from '../common/form';
import { controlOf, formOf, formValue, plainText } from '../common/form-values';
import { fieldsToSend, lineButton } from '../common/line-use';
import { LiveRead } from '../common/live-read';
import { failure, note } from '../common/notices';
import type { EditorNode } from '../common/red';
import { mayUseLines } from '../common/server';
import { Task } from '../common/task';
import { t } from '../common/text';
import type { PointName } from '../device/label-list';
import { alternativesView } from './alternatives';
import { Preview } from './preview';
import { TABLE_PROPERTIES } from './properties';
import './table.css';

/** Milliseconds after the last key. */
const TYPING_PAUSE = 300;

const previewed = new WeakMap<EditorNode, TablePreview>();

/** Those of the rows that the preview shows. */
export function tablePoints(node: EditorNode): Promise<PointName[]> {
  const { rows = [] } = previewed.get(node) ?? {};
  return Promise.resolve(rows.map(({ name, label }) => ({ path: `values.${name}`, label })));
}

/** The table's part of the dialog: loading, the preview, and live values. */
export function prepareTableForm(node: EditorNode): void {
  const form = formOf(node).addClass('substation-table-form');
  form.find('.substation-file-row').append(fileButton(controlOf(node, 'table'), MAX_BYTES));
  const livePanel = element('div', 'substation-live');
  const live = new LiveRead(node, livePanel);
  const deviceFields = (): object => {
    const fields = fieldsToSend(node, live.chosenInstances());
    return Object.fromEntries(
      ['id', 'unit', ...Object.keys(TABLE_PROPERTIES)].map((name) => [name, fields[name]]),
    );
  };

  const preview = new Preview(node);
  form.find('.substation-file-row').append(preview.leftOutButton);
  const previewing = new Task(preview.view);
  let readings: TableReadings['readings'] = [];

  const refresh = (): void => {
    if (plainText(formValue(node, 'table')).trim() === '') {
      preview.showNotice(note(t('preview.empty')));
      return;
    }
    if (!mayUseLines()) {
      preview.showNotice(note(t('server.forbiddenRemedy')));
      return;
    }
    previewing.ask<TablePreview>(
      'table/preview',
      { body: { device: deviceFields() } },
      (result) => {
        previewed.set(node, result);
        preview.show(result);
        if (readings.length > 0) preview.showReadings(readings);
      },
      (error) => preview.showNotice(failure(error)),
    );
  };

  const read = (): void => {
    preview.showReadings((readings = []));
    live.read('table/values', { device: deviceFields() }, (result: TableReadings) => {
      preview.showReadings((readings = result.readings));
      return alternativesView(node, result, read);
    });
  };
  form
    .find('.substation-read-row')
    .append(lineButton('stethoscope', t('readings.button'), read).addClass('substation-test-button'))
    .after(livePanel, preview.view);

  // Clear the values when the table or the device changes, because they no longer belong to it.
  let shownFor = '';
  let timer: number | undefined;
  watchForm(node, () => {
    const subject = JSON.stringify([deviceFields(), live.busFields()]);
    if (subject === shownFor) return;
    shownFor = subject;
    live.clear();
    previewing.cancel();
    preview.markBusy();
    if (readings.length > 0) preview.showReadings((readings = []));
    window.clearTimeout(timer);
    timer = window.setTimeout(refresh, TYPING_PAUSE);
  });
  preview.view.on('remove', () => window.clearTimeout(timer));
}
