import type { ModelId } from '../../../src/device/model-id';
import { readBoolean } from '../../../src/support/typed-values';
import type { ModelFacts } from '../../admin/model-facts';
import type { PointChoices, TestResult } from '../../admin/views';
import { button, element, smallButton } from '../common/dom';
import { mayBe, prepareForm, saveForm, showDefaultTopic, showRow, watchForm } from '../common/form';
import { controlOf, formOf, formValue, plainText } from '../common/form-values';
import { takeFoundUnit } from '../common/found-unit';
import { instancesAround, resolveVariable } from '../common/instances';
import type { EditorNode } from '../common/red';
import { ask } from '../common/server';
import { t } from '../common/text';
import { saveLabels, showLabels, type PointName } from './label-list';
import { showLineLoad } from './line-load';
import { addTestButton } from './test-button';

/** The `oneditprepare` of every model's node. */
export function prepareDeviceForm(this: EditorNode): void {
  prepareForm.call(this);
  const facts = MODEL_FACTS[this.type as ModelId];
  if (facts.contacts.length === 0) formOf(this).find('.substation-breaker').remove();
  prepareSharedRows(this, this.type, facts, async () => {
    const choices = await ask<PointChoices[]>('points');
    return choices.find(({ model }) => model === this.type)?.points ?? [];
  });
  addTestButton(
    this,
    () => this.type,
    (result) => offerContact(this, result),
  );
}

export function saveDeviceForm(this: EditorNode): void {
  saveForm.call(this);
  saveLabels(this);
}

/** The rows that a table's node has too. */
export function prepareSharedRows(
  node: EditorNode,
  model: string,
  {
    hasControls,
    hasSerialNumber,
    contacts,
  }: Pick<ModelFacts, 'hasControls' | 'hasSerialNumber' | 'contacts'>,
  pointsOf: () => Promise<readonly PointName[]>,
): void {
  for (const name of ['serialNumber', 'byteOrder', 'watchInterval', 'maxClockDrift']) {
    if (!(name in node._def.defaults)) controlOf(node, name).closest('.form-row').remove();
  }
  takeFoundUnit(node);
  showLineLoad(node);
  showLabels(node, pointsOf);
  showDefaultTopic(node, () => `${model}/${plainText(formValue(node, 'unit'))}`);
  watchForm(node, () => {
    const mayWrite = readBoolean(formValue(node, 'allowWrite')) !== false;
    showRow(node, 'deadband', mayBe(node, 'emit', 'change'));
    showRow(node, 'control', hasControls);
    showRow(node, 'confirmTime', !['closedInput', 'openInput'].every((name) => formValue(node, name) === ''));
    const hasInterlocks = hasSerialNumber || contacts.length > 0;
    showRow(node, 'interlocks', hasInterlocks);
    const bus = resolveVariable(formValue(node, 'bus'), node, instancesAround(node)[0] ?? []);
    formOf(node)
      .find('.substation-station-tip')
      .toggle(hasInterlocks && Boolean(RED.nodes.node(plainText(bus))?.station));
    showRow(node, 'maxClockDrift', mayWrite);
    formOf(node)
      .find('.substation-control-warning')
      .toggle(hasControls && mayBe(node, 'control', 'direct', 'select'));
    formOf(node).find('.substation-write-warning').toggle(mayWrite);
  });
}

const INVERTED = 'Inverted';
const opposite = (contact: string): string =>
  contact.endsWith(INVERTED) ? contact.slice(0, -INVERTED.length) : contact + INVERTED;

/**
 * Offers the input that the relay's own settings name for the breaker's contact. They do not say which
 * position it shows, so the user says where the breaker is now.
 */
function offerContact(node: EditorNode, result?: TestResult): void {
  const panel = formOf(node).find('.substation-contact-offer').empty();
  if (!result?.breakerContact) return void panel.text(result ? t('contact.none') : t('contact.tip'));
  const { contact, isOn } = result.breakerContact;
  const input = contact.replace(INVERTED, '');
  const onNow = isOn ? contact : opposite(contact);
  const answer = (text: string, closedInput: string): JQuery =>
    smallButton(
      button('check', text, () => {
        // The same contact cannot show both positions.
        if (formValue(node, 'openInput') === closedInput) controlOf(node, 'openInput').val('');
        controlOf(node, 'closedInput').val(closedInput).trigger('change');
        offerContact(node);
      }),
    ).css('margin-right', 8);
  const finding = { input: input.toUpperCase() };
  panel.append(
    element('p', '', onNow === input ? t('contact.on', finding) : t('contact.off', finding)),
    answer(t('contact.closed'), onNow),
    answer(t('contact.open'), opposite(onNow)),
  );
}
