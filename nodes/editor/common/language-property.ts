import { LANGUAGES } from '../../../src/support/label';
import { property } from './property';
import type { PropertyDefinition } from './red';
import { language } from './text';

/** A new node speaks the editor's language. One that was saved without the property stays English. */
export function languageProperty(read: (config: object) => object, given?: object): PropertyDefinition {
  const definition = property(read, 'language', { choices: LANGUAGES, given });
  return { ...definition, value: language(), absent: definition.value };
}
