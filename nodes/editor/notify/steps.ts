import { readStep, stepsIn } from '../../../src/notify/config';
import { isRecord } from '../../../src/support/typed-values';
import { variableIn } from '../../runtime/variable-name';
import { element } from '../common/dom';
import { formOf, plainText, storedValue } from '../common/form-values';
import { property } from '../common/property';
import type { EditableList, EditorNode, PropertyDefinition } from '../common/red';
import { t } from '../common/text';
import './steps.css';

type Step = Record<string, unknown>;
const FIELDS = ['after', 'to'] as const;

const listOf = (node: EditorNode): JQuery & EditableList => formOf(node).find('.substation-steps');
const variableOf = (node: EditorNode): JQuery => formOf(node).find('.substation-steps-variable input');
const stepsOf = (value: unknown): Step[] =>
  (stepsIn(value) ?? []).map((step) => (isRecord(step) ? step : {}));

/** Why the runtime would refuse the field. */
function complaintAbout(node: EditorNode, step: Step, field: string): string | undefined {
  const verdict = property(readStep, field, { given: { to: 'any' } }).validate?.call(node, step[field], {});
  return typeof verdict === 'string' ? verdict : undefined;
}

export function stepsProperty(): PropertyDefinition {
  return {
    value: [{ after: 0, to: '' }],
    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- the editor counts the parameters
    validate(value, _options) {
      if (!stepsIn(value)) return variableIn(value) !== undefined || t('invalid.steps');
      const [first] = stepsOf(value).flatMap((step, index) =>
        FIELDS.flatMap((field) => complaintAbout(this, step, field) ?? []).map((reason) =>
          t('invalid.step', { number: index + 1, reason }),
        ),
      );
      return first ?? true;
    },
  };
}

export function showSteps(node: EditorNode): void {
  const [list, stored] = [listOf(node), storedValue(node, 'steps')];
  list.editableList({
    removable: true,
    height: 'auto',
    addButton: t('addStep'),
    addItem(container: JQuery, index: number, { step = { after: 600 * index, to: '' } }: { step?: Step }) {
      const edited = { ...step };
      const cells = FIELDS.map((field) => cellOf(node, edited, field));
      container.data('step', edited).append(element('div', 'substation-step').append(cells));
    },
  });
  list.editableList(
    'addItems',
    stepsOf(stored).map((step) => ({ step })),
  );
  variableOf(node)
    .val(variableIn(stored) ? plainText(stored) : '')
    .on('input', () => list.closest('.substation-step-list').toggle(variableOf(node).val() === ''))
    .triggerHandler('input');
}

/** What the user has left alone stays exactly as it was stored. */
export function saveSteps(node: EditorNode): void {
  const stored = storedValue(node, 'steps');
  const listed = [...listOf(node).editableList('items')].map((item) => $(item).data('step') as Step);
  const steps = plainText(variableOf(node).val()).trim() || listed;
  if (JSON.stringify(steps) !== JSON.stringify(variableIn(stored) ? stored : stepsOf(stored)))
    Object.assign(node, { steps });
}

function cellOf(node: EditorNode, step: Step, field: string): JQuery {
  const input = element('input').attr({ type: 'text', name: field, placeholder: t(`placeholders.${field}`) });
  const review = (): void => {
    const complaint = complaintAbout(node, step, field);
    input.toggleClass('input-error', complaint !== undefined).attr('title', complaint ?? null);
  };
  input.val([step[field]].flat().map(plainText).join(', ')).on('input', () => {
    step[field] = input.val();
    review();
  });
  review();
  return element('label').append(element('span', '', t(`fields.${field}`)), input);
}
