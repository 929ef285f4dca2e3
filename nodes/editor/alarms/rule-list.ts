import { isRecord } from '../../../src/support/typed-values';
import { formOf, storedValue } from '../common/form-values';
import type { EditableList, EditorNode, PropertyDefinition } from '../common/red';
import { t } from '../common/text';
import { complaintsAbout, RuleRow } from './rule-row';
import './rules.css';

const listOf = (node: EditorNode): JQuery & EditableList => formOf(node).find('.substation-rules');

const rulesIn = (value: unknown): Record<string, unknown>[] =>
  Array.isArray(value) ? value.map((rule: unknown) => (isRecord(rule) ? rule : {})) : [];

export function rulesProperty(): PropertyDefinition {
  return {
    value: [],
    // eslint-disable-next-line @typescript-eslint/no-unused-vars -- the editor counts the parameters
    validate(value, _options) {
      if (!Array.isArray(value ?? [])) return t('invalid.other', { field: t('fields.rules') });
      const [first] = rulesIn(value).flatMap((rule, index) =>
        [...complaintsAbout(this, rule).values()].map((reason) =>
          t('invalid.rule', { number: index + 1, reason }),
        ),
      );
      return first ?? true;
    },
  };
}

export function showRules(node: EditorNode): void {
  const list = listOf(node);
  list.editableList({
    sortable: true,
    removable: true,
    height: 'auto',
    addButton: t('addRule'),
    addItem(container: JQuery, _index: number, { rule = {} }: { rule?: Record<string, unknown> }) {
      container.data('row', new RuleRow(node, container, rule));
    },
  });
  list.editableList(
    'addItems',
    rulesIn(storedValue(node, 'rules')).map((rule) => ({ rule })),
  );
}

export function saveRules(node: EditorNode): void {
  const rules = [...listOf(node).editableList('items')].map((item) => ($(item).data('row') as RuleRow).rule);
  if (JSON.stringify(rules) !== JSON.stringify(storedValue(node, 'rules'))) Object.assign(node, { rules });
}
