// What the user has decided about the table: the properties `decisions` and `factor`.
import { COLUMN_MEANINGS } from '../../../src/models/table/decisions';
import { FACTORS, type Choice } from '../../../src/models/table/terms';
import { readChoice } from '../../../src/support/typed-values';
import { variableIn } from '../../runtime/variable-name';
import { controlOf, formValue, plainText } from '../common/form-values';
import type { EditorNode } from '../common/red';
import { language, t, textOr } from '../common/text';
import { editEntries, entriesIn, isEditable } from './json-box';

export interface Decision {
  readonly text: string;
  readonly undo: () => void;
}

const [USUAL_FACTOR] = FACTORS;

/** Where a variable holds the property, it changes nothing, and returns what the user must do instead. */
export function decide(node: EditorNode, { decisions, factor }: Choice['config']): string | undefined {
  const box = controlOf(node, 'decisions');
  const remedy = (name: string, value: string): string =>
    t('decisions.inVariable', {
      field: t(`fields.${name}`),
      variable: plainText(formValue(node, name)),
      value,
    });
  if (decisions && !isEditable(box)) return remedy('decisions', JSON.stringify(decisions));
  if (factor && variableIn(formValue(node, 'factor'))) return remedy('factor', factor);
  if (factor) controlOf(node, 'factor').val(factor).trigger('change');
  if (decisions)
    editEntries(box, (made) => Object.entries(decisions).forEach(([key, value]) => made.set(key, value)));
  return undefined;
}

export function decisionsOf(node: EditorNode): Decision[] {
  const box = controlOf(node, 'decisions');
  const made = [...entriesIn(box)].map(([key, value]) => ({
    text: decisionText(key, plainText(value)),
    undo: () => editEntries(box, (entries) => entries.delete(key)),
  }));
  const factor = readChoice(formValue(node, 'factor'), FACTORS) ?? USUAL_FACTOR;
  if (factor === USUAL_FACTOR) return made;
  const text = `${t('fields.factor')} → ${t(`choices.factor.${factor}`)}`;
  return [{ text, undo: () => void decide(node, { factor: USUAL_FACTOR }) }, ...made];
}

function decisionText(key: string, value: string): string {
  const [, prefix, cell = ''] = /^(\w+): ?(.*)$/s.exec(key) ?? [];
  if (prefix === undefined) return `${key} → ${value}`;
  const subject = textOr(`decisions.subjects.${prefix}`, textOr(`roles.${prefix}`, prefix));
  return `${cell === '' ? subject : t('decisions.subject', { subject, cell })} → ${answerText(prefix, value)}`;
}

function answerText(prefix: string, value: string): string {
  if (value === '') return t('decisions.ignored');
  if (value === 'skip') return t('decisions.lines.skip');
  if (prefix === 'heading')
    return Object.entries(COLUMN_MEANINGS).find(([name]) => name === value)?.[1][1][language()] ?? value;
  const words = prefix === 'registers' ? 'choices.registers' : `decisions.${prefix}`;
  return /^\w+$/.test(value) ? textOr(`${words}.${value}`, value) : value;
}
