import { LANGUAGES, type Language } from '../../src/support/label';
import { Properties } from '../../src/support/properties';

export interface ScreenConfig {
  readonly language: Language;
  /** Whether a page may move breakers and reset relays. */
  readonly allowControl: boolean;
}

/** Throws BAD_CONFIG. */
export function readScreenConfig(config: object): ScreenConfig {
  const properties = new Properties(config);
  return {
    language: properties.choice('language', LANGUAGES, 'en-US'),
    allowControl: properties.boolean('allowControl', false),
  };
}
