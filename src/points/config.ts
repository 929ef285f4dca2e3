// Light on imports, because the editor validates with it too.
import { readPatterns } from '../live/point-patterns';
import { LANGUAGES, type Language } from '../support/label';
import { Properties } from '../support/properties';

export const FORMATS = ['messages', 'list', 'influx'] as const;

export interface PointsConfig {
  /** Paths with `*`, as a list or separated by commas. Default: all. */
  points?: string | readonly string[];
  /** Default: messages. */
  format?: (typeof FORMATS)[number];
  /** Of the labels. Default: en-US. */
  language?: Language;
}

export interface CheckedPointsConfig {
  /** Empty for all. */
  readonly patterns: readonly string[];
  readonly format: (typeof FORMATS)[number];
  readonly language: Language;
}

/** Throws BAD_CONFIG. */
export function readPointsConfig(config: PointsConfig): CheckedPointsConfig {
  const properties = new Properties(config);
  return {
    patterns: readPatterns(properties),
    format: properties.choice('format', FORMATS, 'messages'),
    language: properties.choice('language', LANGUAGES, 'en-US'),
  };
}
