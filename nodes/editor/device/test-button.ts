import type { TestResult } from '../../admin/views';
import { element } from '../common/dom';
import { watchForm } from '../common/form';
import { controlOf, formValue } from '../common/form-values';
import { formatCode, formatValue } from '../common/format';
import { fieldsToSend, lineButton } from '../common/line-use';
import { LiveRead } from '../common/live-read';
import { note } from '../common/notices';
import { PointsView, section, valueRow } from '../common/points-view';
import type { EditorNode } from '../common/red';
import { t, textOr } from '../common/text';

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
  const live = new LiveRead(node, element('div', 'substation-test').insertAfter(row));
  const test = (): void => {
    const body = { model: modelOf(), device: fieldsToSend(node, live.chosenInstances()) };
    live.read('test', body, (result: TestResult) => {
      onResult?.(result);
      return resultView(result);
    });
  };
  row.append(lineButton('stethoscope', t('test.button'), test).addClass('substation-test-button'));

  // A result must not stand beside the address of another device.
  let tested = '';
  watchForm(node, () => {
    const target = JSON.stringify([
      modelOf(),
      formValue(node, 'unit'),
      formValue(node, 'byteOrder'),
      formValue(node, 'allowUnrecognised'),
      live.busFields(),
      live.chosenInstances().map(({ id }) => id),
    ]);
    if (target === tested) return;
    tested = target;
    live.clear();
    onResult?.();
  });
}

function resultView({ isRecognised, identity: { model, ...identity }, points }: TestResult): JQuery[] {
  const rows = Object.entries(identity)
    .filter(([, value]) => value !== null && value !== '')
    .map(([key, value]) =>
      valueRow(textOr(`identity.${key}`, key), key === 'interface' ? formatCode(value) : formatValue(value)),
    );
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
