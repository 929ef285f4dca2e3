import type { TablePreview, TableReadings } from '../../admin/table-views';
import { variableIn } from '../../runtime/variable-name';
import type { TestProgress } from '../../admin/views';
import { element } from '../common/dom';
import { fieldsToSend } from '../common/fields-to-send';
import { watchForm } from '../common/form';
import { controlOf, formOf, formValue, plainText } from '../common/form-values';
import { addInstanceRow } from '../common/instance-row';
import { resolveVariable, sharedWith } from '../common/instances';
import { lineButton } from '../common/line-button';
import { failure, lineNotes, note, waiting } from '../common/notices';
import type { EditorNode } from '../common/red';
import { ask, mayUseLines } from '../common/server';
import { Task } from '../common/task';
import { t } from '../common/text';
import type { PointName } from '../device/label-list';
import { alternativesView } from './alternatives';
import { fileButton } from './file-button';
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
  form.find('.substation-file-row').append(fileButton(controlOf(node, 'table')));
  const chosenInstances = addInstanceRow(node, controlOf(node, 'unit').closest('.form-row'));
  const deviceFields = (): object => {
    const fields = fieldsToSend(node, chosenInstances());
    return Object.fromEntries(
      ['id', 'unit', ...Object.keys(TABLE_PROPERTIES)].map((name) => [name, fields[name]]),
    );
  };
  const busFields = (): object | undefined => {
    const instances = chosenInstances();
    const bus = RED.nodes.node(plainText(resolveVariable(formValue(node, 'bus'), node, instances)));
    return bus && fieldsToSend(bus, sharedWith(bus, instances));
  };

  const preview = new Preview(node);
  const live = element('div', 'substation-panel substation-live').attr('aria-live', 'polite').hide();
  const [previewing, reading] = [new Task(preview.view), new Task(live)];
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
    previewing.run(
      (signal) => ask<TablePreview>('table/preview', { body: { device: deviceFields() }, signal }),
      (result) => {
        previewed.set(node, result);
        preview.show(result);
        if (readings.length > 0) preview.showReadings(readings);
      },
      (error) => preview.showNotice(failure(error)),
    );
  };

  const read = (): void => {
    const [bus, named] = [busFields(), formValue(node, 'bus')];
    const [notes, outcome] = [element('div'), element('div')];
    live.empty().append(notes, outcome).show();
    preview.showReadings((readings = []));
    if (!bus)
      return void outcome.append(
        note(t(variableIn(named) ? 'test.noSuchBus' : 'test.noBus', { bus: named })),
      );
    outcome.append(waiting(t('test.waiting')));
    const onProgress = ({ line }: TestProgress): void => void notes.append(lineNotes(line));
    reading.run(
      (signal) =>
        ask<TableReadings, TestProgress>('table/values', {
          body: { bus, device: deviceFields() },
          signal,
          onProgress,
        }),
      (result) => {
        outcome.empty().append(alternativesView(node, result, read));
        preview.showReadings((readings = result.readings));
      },
      (error) => void outcome.empty().append(failure(error)),
    );
  };
  form
    .find('.substation-read-row')
    .append(lineButton('stethoscope', t('readings.button'), read).addClass('substation-test-button'))
    .after(live, preview.view);

  // Clear the values when the table or the device changes, because they no longer belong to it.
  let shownFor = '';
  let timer: number | undefined;
  watchForm(node, () => {
    const subject = JSON.stringify([deviceFields(), busFields()]);
    if (subject === shownFor) return;
    shownFor = subject;
    reading.cancel();
    previewing.cancel();
    preview.markBusy();
    live.hide();
    if (readings.length > 0) preview.showReadings((readings = []));
    window.clearTimeout(timer);
    timer = window.setTimeout(refresh, TYPING_PAUSE);
  });
  preview.view.on('remove', () => window.clearTimeout(timer));
}
