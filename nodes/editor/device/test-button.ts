import type { TestProgress, TestResult } from '../../admin/views';
import { element } from '../common/dom';
import { fieldsToSend } from '../common/fields-to-send';
import { controlOf, formValue, plainText } from '../common/form-values';
import { formatValue } from '../common/format';
import { lineButton } from '../common/line-button';
import { failure, lineNotes, note, waiting } from '../common/notices';
import { PointsView, section, valueRow } from '../common/points-view';
import type { EditorNode } from '../common/red';
import { ask } from '../common/server';
import { Task } from '../common/task';
import { t, textOr } from '../common/text';
import { watchForm } from '../common/form';

/** Puts a button beside the unit that reads the device with what the dialogs show now. */
export function addTestButton(node: EditorNode, modelOf: () => unknown): void {
  const row = controlOf(node, 'unit').closest('.form-row');
  const panel = element('div', 'substation-panel substation-test')
    .attr('aria-live', 'polite')
    .hide()
    .insertAfter(row);
  const task = new Task(panel);
  const busOf = (): EditorNode | undefined => RED.nodes.node(plainText(formValue(node, 'bus')));

  const test = (): void => {
    const bus = busOf();
    const [notes, outcome] = [element('div'), element('div')];
    panel.empty().append(notes, outcome).show();
    if (!bus) return void outcome.append(note(t('test.noBus')));
    outcome.append(waiting(t('test.waiting')));
    const body = { model: modelOf(), bus: fieldsToSend(bus), device: fieldsToSend(node) };
    const onProgress = ({ line }: TestProgress): void => void notes.append(lineNotes(line));
    task.run(
      (signal) => ask<TestResult, TestProgress>('test', { body, signal, onProgress }),
      (result) => void outcome.empty().append(resultView(result)),
      (error) => void outcome.empty().append(failure(error)),
    );
  };
  row.append(lineButton('stethoscope', t('test.button'), test).addClass('substation-test-button'));

  // A result must not stand beside the address of another device.
  let tested = '';
  watchForm(node, () => {
    const bus = busOf();
    const target = JSON.stringify([
      modelOf(),
      formValue(node, 'unit'),
      formValue(node, 'byteOrder'),
      bus && fieldsToSend(bus),
    ]);
    if (target === tested) return;
    tested = target;
    task.cancel();
    panel.hide();
  });
}

function resultView({ isRecognised, identity: { model, ...identity }, points }: TestResult): JQuery[] {
  const rows = Object.entries(identity)
    .filter(([, value]) => value !== null && value !== '')
    .map(([key, value]) => valueRow(textOr(`identity.${key}`, key), formatValue(value)));
  const values = new PointsView();
  values.show(points);
  const title = { model: t(`choices.model.${String(model)}`) };
  return [
    isRecognised
      ? note(t('test.answered', title), 'check').addClass('substation-success')
      : element('div', 'substation-warning', t('test.unrecognised', title)),
    element('div', 'substation-scroll').append(
      section(t('test.identity'), true).append(element('div', 'substation-group').append(rows)),
      values.view,
    ),
  ];
}
