import type { Language } from '../../../src/support/label';

/** A text from the node's catalogue or the shared one. It is plain text: never give it to `html`. */
export function t(key: string, values: object = {}): string {
  return RED._(`${NAMESPACE}:${key}`, values);
}

/** For texts that a catalogue may lack, such as the name of a choice. */
export function textOr(key: string, otherwise: string, values: object = {}): string {
  const text = t(key, { ...values, defaultValue: '' });
  return text === '' ? otherwise : text;
}

/** The editor's language, for the texts that come from the core. */
export function language(): Language {
  return RED.i18n.lang() === 'ru' ? 'ru' : 'en-US';
}
