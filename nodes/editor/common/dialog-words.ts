import { briefInDialogWords, inDialogWords, type DialogTexts } from '../../runtime/field-labels';
import { language } from './text';

/** A message may be about the node's bus, and one in the sidebar about a table. */
const textOf: DialogTexts = (key) => {
  const [packageName = ''] = NAMESPACE.split('/');
  return [NAMESPACE, `${packageName}/substation-bus`, `${packageName}/substation-device`]
    .map((namespace) => RED._(`${namespace}:${key}`, { defaultValue: '' }))
    .find((text) => text !== '' && !text.endsWith(key));
};

/** A sentence from the runtime, with the labels that the dialogs show in place of properties. */
export const shownMessage = (text: string): string => inDialogWords(text, textOf, language());
export const shownBrief = (brief: string): string => briefInDialogWords(brief, textOf);
