import { element, icon } from './dom';
import { instancesAround, type Instances } from './instances';
import type { EditorNode } from './red';
import { t } from './text';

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
