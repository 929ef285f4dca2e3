// How a dialog has the server use a line, with values that are not deployed yet.
import { mapValues } from '../../../src/support/tree';
import { button, element, icon } from './dom';
import { formValues } from './form-values';
import { instancesAround, resolveVariable, runningId, type Instances } from './instances';
import type { EditorNode } from './red';
import { mayUseLines } from './server';
import { t } from './text';

/**
 * A button that has the server use a line. It is disabled for a user who may not, and says why.
 * A double click on it counts once.
 */
export function lineButton(iconName: string, text: string, onClick: () => void): JQuery {
  const control = button(iconName, text, ({ detail }) => {
    const isRepeat = detail > 1;
    if (!isRepeat) onClick();
  });
  return mayUseLines() ? control : control.prop('disabled', true).attr('title', t('server.forbiddenRemedy'));
}

/**
 * A node's properties as its dialog shows them. Variables that the flows define are put in here, since
 * the server knows nothing of them before a deploy; it resolves the rest.
 */
export function fieldsToSend(node: EditorNode, instances: Instances): Record<string, unknown> {
  const fields = mapValues(formValues(node), (value) => resolveVariable(value, node, instances));
  return { ...fields, id: runningId(node, instances) };
}

/** Where a node runs more than once, lets the user choose whose variables to use. Returns what gives the choice. */
export function addInstanceRow(node: EditorNode, after: JQuery): () => Instances {
  const choices = instancesAround(node);
  const select = element('select', 'substation-instance')
    .attr('aria-label', t('test.instance'))
    .append(choices.map((instances, index) => new Option(nameOf(instances, index), String(index))));
  const caption = element('label').append(icon('clone'), element('span', '', ` ${t('test.instance')}`));
  if (choices.length > 1) element('div', 'form-row').append(caption, ' ', select).insertAfter(after);
  return () => choices[Number(select.val())] ?? [];
}

function nameOf(instances: Instances, index: number): string {
  const names = instances.map(({ name }) => name).filter(Boolean);
  return names.reverse().join(' / ') || `#${index + 1}`;
}
