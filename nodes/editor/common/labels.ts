import { plainText, storedValue } from './form-values';
import type { EditorNode } from './red';
import { t } from './text';

/** The same for every node. tools/build/editor.js names them too, to write them out in place of the spread. */
export const SHARED_LABELS = {
  // Non-breaking hyphens, because the palette puts spaces around an ordinary one.
  paletteLabel: (): string => t('title').replaceAll('-', '\u2011'),
  inputLabels: (): string => t('input'),
  outputLabels: (index: number): string => t(`outputs.${index + 1}`),
  labelStyle(this: EditorNode): string {
    return this.name ? 'node_label_italic' : '';
  },
};

export function label(this: EditorNode): string {
  return this.name || t('title');
}

/** For a node that speaks to one unit. */
export function labelWithUnit(this: EditorNode): string {
  return this.name || `${t('title')} #${plainText(storedValue(this, 'unit'))}`;
}
