import { variableIn } from '../../runtime/variable-name';
import type { TestProgress, TestResult } from '../../admin/views';
import { element } from '../common/dom';
import { fieldsToSend } from '../common/fields-to-send';
import { controlOf, formValue, plainText } from '../common/form-values';
import { formatValue } from '../common/format';
import { addInstanceRow } from '../common/instance-row';
import { resolveVariable, sharedWith } from '../common/instances';
import { lineButton } from '../common/line-button';
import { failure, lineNotes, note, waiting } from '../common/notices';
import { PointsView, section, valueRow } from '../common/points-view';
import type { EditorNode } from '../common/red';
import { ask } from '../common/server';
import { Task } from '../common/task';
import { t, textOr } from '../common/text';
import { watchForm } from '../common/form';

/**
 * Puts a button beside the unit that reads the device with what the dialogs show now.
 * @param onResult gets each result, and nothing when the last one no longer holds
 */
export function addTestButton(
  node: EditorNode,
  modelOf: () => unknown,
  onResult?: (result?: TestResult) => void,
): void {
  const row = controlOf(node, 'unit').closest('.form-row');
  const panel = element('div', 'substation-panel substation-test')
    .attr('aria-live', 'polite')
    .hide()
    .insertAfter(row);
  const task = new Task(panel);
  const chosenInstances = addInstanceRow(node, row);
  const busFields = (): object | undefined => {
    const instances = chosenInstances();
    const bus = RED.nodes.node(plainText(resolveVariable(formValue(node, 'bus'), node, instances)));
    return bus && fieldsToSend(bus, sharedWith(bus, instances));
  };

  const test = (): void => {
    const [bus, named] = [busFields(), formValue(node, 'bus')];
    const [notes, outcome] = [element('div'), element('div')];
    panel.empty().append(notes, outcome).show();
    if (!bus)
      return void outcome.append(
        note(t(variableIn(named) ? 'test.noSuchBus' : 'test.noBus', { bus: named })),
      );
    outcome.append(waiting(t('test.waiting')));
    const body = { model: modelOf(), bus, device: fieldsToSend(node, chosenInstances()) };
    const onProgress = ({ line }: TestProgress): void => void notes.append(lineNotes(line));
    task.run(
      (signal) => ask<TestResult, TestProgress>('test', { body, signal, onProgress }),
      (result) => {
        outcome.empty().append(resultView(result));
        onResult?.(result);
      },
      (error) => void outcome.empty().append(failure(error)),
    );
  };
  row.append(lineButton('stethoscope', t('test.button'), test).addClass('substation-test-button'));

  // A result must not stand beside the address of another device.
  let tested = '';
  watchForm(node, () => {
    const target = JSON.stringify([
      modelOf(),
      formValue(node, 'unit'),
      formValue(node, 'byteOrder'),
      busFields(),
      chosenInstances().map(({ id }) => id),
    ]);
    if (target === tested) return;
    tested = target;
    task.cancel();
    onResult?.();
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
