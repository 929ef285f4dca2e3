// Light on imports, because the editor validates with it too.
import { quote } from '../support/format';
import { en, label, LANGUAGES, type Language } from '../support/label';
import { matches } from '../support/pattern';
import { badProperty, Properties } from '../support/properties';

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

const WANTED = label('paths such as primary.*, inputs.di1', 'пути, например primary.*, inputs.di1');

/** Throws BAD_CONFIG. */
export function readPointsConfig(config: PointsConfig): CheckedPointsConfig {
  const properties = new Properties(config);
  const list = Array.isArray(config.points)
    ? config.points
    : listIn(properties.optionalText('points', WANTED) ?? '');
  if (!Array.isArray(list) || !list.every((item) => typeof item === 'string')) {
    throw badProperty(
      'points',
      en`"points" is ${quote(config.points)}. Set it to ${WANTED}.`
        .ru`"points" равно ${quote(config.points)}. Нужно: ${WANTED}.`,
      WANTED,
    );
  }
  return {
    patterns: list.map((pattern) => pattern.trim()).filter((pattern) => pattern !== ''),
    format: properties.choice('format', FORMATS, 'messages'),
    language: properties.choice('language', LANGUAGES, 'en-US'),
  };
}

function listIn(text: string): unknown {
  try {
    return text.startsWith('[') ? JSON.parse(text) : text.split(/[,\n]/);
  } catch {
    return undefined;
  }
}

/** Whether a pattern names this point, or a group that it is in. */
export function selects(pattern: string, keys: readonly string[]): boolean {
  return keys.some((_, index) => matches(pattern, keys.slice(0, index + 1).join('.')));
}
