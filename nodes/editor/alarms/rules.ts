import { CONDITIONS, isLimit, readRule } from '../../../src/alarms/rules';
import { SEVERITIES } from '../../../src/device/point';
import { isRecord } from '../../../src/support/typed-values';
import { element } from '../common/dom';
import { formOf, plainText, storedValue } from '../common/form-values';
import { property } from '../common/property';
import type { EditableList, EditorNode, PropertyDefinition } from '../common/red';
import { t, textOr } from '../common/text';
import { sourcesOf } from '../points/sources';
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
  // If they cannot be had, the usual points are still offered, and any other can be typed.
  offerWiredPoints(node).catch(() => undefined);
}

async function offerWiredPoints(node: EditorNode): Promise<void> {
  const offered = formOf(node).find('#substation-rule-points');
  const usual = offered
    .children()
    .toArray()
    .map((option) => option.getAttribute('value'));
  const points = (await sourcesOf(node)).flatMap(({ isWired, points }) => (isWired ? points : []));
  const labels = new Map(points.map(({ path, label }) => [path, label]));
  offered.append(
    [...labels].flatMap(([path, label]) => (usual.includes(path) ? [] : new Option(label, path))),
  );
}

export function saveRules(node: EditorNode): void {
  const rules = [...listOf(node).editableList('items')].map((item) => ($(item).data('row') as RuleRow).rule);
  if (JSON.stringify(rules) !== JSON.stringify(storedValue(node, 'rules'))) Object.assign(node, { rules });
}

const LINES = [
  ['source', 'point', 'when'],
  ['limit', 'hysteresis'],
  ['label', 'severity', 'delay'],
] as const;
const FIELDS = LINES.flat();
type Field = (typeof FIELDS)[number];
type Values = Record<string, unknown>;

const CHOICES: Partial<Record<Field, readonly string[]>> = {
  when: CONDITIONS,
  severity: ['', ...SEVERITIES],
};

/** Why the runtime would refuse each field. */
function complaintsAbout(node: EditorNode, rule: Values): Map<Field, string> {
  const complaints = new Map<Field, string>();
  for (const field of FIELDS) {
    const given = { point: 'any', limit: 0, when: rule.when };
    const verdict = property(readRule, field, { given, value: '' }).validate?.call(node, rule[field], {});
    if (typeof verdict === 'string') complaints.set(field, verdict);
  }
  return complaints;
}

/** One rule in the list. */
class RuleRow {
  readonly #controls = new Map<Field, JQuery>();
  /** What the user leaves alone stays exactly as it was stored. */
  readonly rule: Values;

  constructor(node: EditorNode, container: JQuery, stored: Values) {
    this.rule = { ...stored };
    for (const fields of LINES) {
      container.append(
        element('div', 'substation-rule-line').append(fields.map((field) => this.#cell(field))),
      );
    }
    container.on('input change', () => this.#review(node));
    this.#review(node);
  }

  #cell(field: Field): JQuery {
    const value = plainText(this.rule[field]);
    const control = controlFor(field, value).attr('name', field);
    control.on('input change', () => (this.rule[field] = control.val()));
    this.#controls.set(field, control);
    return element('label', `substation-rule-${field}`).append(
      element('span', '', t(`fields.${field}`)),
      control,
    );
  }

  #review(node: EditorNode): void {
    const complaints = complaintsAbout(node, this.rule);
    for (const [field, control] of this.#controls) {
      control.toggleClass('input-error', complaints.has(field)).attr('title', complaints.get(field) ?? null);
    }
    this.#controls.get('limit')?.closest('.substation-rule-line').toggle(isLimit(this.rule.when));
  }
}

function controlFor(field: Field, value: string): JQuery {
  const choices = CHOICES[field];
  if (!choices) {
    const list = field === 'point' ? 'substation-rule-points' : null;
    return element('input')
      .attr({ type: 'text', placeholder: textOr(`placeholders.${field}`, ''), list })
      .val(value);
  }
  // A stored value that is not listed, such as ${ENV}, is shown as it is.
  const options = [...new Set([...choices, ...(value ? [value] : [])])].map(
    (choice) =>
      new Option(textOr(`choices.${field}.${choice || 'blank'}`, choice), choice, false, choice === value),
  );
  return element('select').append(options);
}
