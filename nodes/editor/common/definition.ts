import { prepareForm, saveForm } from './form';
import { plainText, storedValue } from './form-values';
import type { EditorNode } from './red';
import { t } from './text';

/** What a node's definition has unless it says otherwise. The build writes these out in place of the spread. */
export const USUAL = {
  category: 'substation',
  icon: `${NODE_TYPE}.svg`,
  inputs: 1 as const,
  // Non-breaking hyphens, because the palette puts spaces around an ordinary one.
  paletteLabel: (): string => t('title').replaceAll('-', '\u2011'),
  inputLabels: (): string => t('input'),
  outputLabels: (index: number): string => t(`outputs.${index + 1}`),
  label(this: EditorNode): string {
    return this.name || t('title');
  },
  labelStyle(this: EditorNode): string {
    return this.name ? 'node_label_italic' : '';
  },
  oneditprepare: prepareForm,
  oneditsave: saveForm,
};

/** For a node that speaks to one unit. */
export function labelWithUnit(this: EditorNode): string {
  return this.name || `${t('title')} #${plainText(storedValue(this, 'unit'))}`;
}
