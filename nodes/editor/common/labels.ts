import { plainText, storedValue } from './form-values';
import type { EditorNode } from './red';
import { t } from './text';

/** Uses non-breaking hyphens, because the palette puts spaces around an ordinary one. */
export const paletteLabel = (): string => t('title').replaceAll('-', '\u2011');
export const inputLabels = (): string => t('input');
export const outputLabels = (index: number): string => t(`outputs.${index + 1}`);

export function label(this: EditorNode): string {
  return this.name || t('title');
}

/** For a node that speaks to one unit. */
export function labelWithUnit(this: EditorNode): string {
  return this.name || `${t('title')} #${plainText(storedValue(this, 'unit'))}`;
}

export function labelStyle(this: EditorNode): string {
  return this.name ? 'node_label_italic' : '';
}
