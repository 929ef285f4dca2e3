// Light on imports, because the editor validates with it too.
import { label, LANGUAGES, type Language } from '../support/label';
import { matches } from '../support/pattern';
import { Properties } from '../support/properties';
import { arrayOf } from '../support/shape';
import { parseJson } from '../support/typed-values';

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
  const list = properties.read('points', (given) => listIn(properties, given), WANTED, []);
  return {
    patterns: list.map((pattern) => pattern.trim()).filter((pattern) => pattern !== ''),
    format: properties.choice('format', FORMATS, 'messages'),
    language: properties.choice('language', LANGUAGES, 'en-US'),
  };
}

function listIn(properties: Properties, given: unknown): string[] | undefined {
  const text = Array.isArray(given) ? undefined : (properties.optionalText('points', WANTED) ?? '');
  const list = text === undefined ? given : text.startsWith('[') ? parseJson(text) : text.split(/[,\n]/);
  return arrayOf<string>((item) => typeof item === 'string')(list) ? list : undefined;
}

/** Whether a pattern names this point, or a group that it is in. */
export function selects(pattern: string, keys: readonly string[]): boolean {
  return keys.some((_, index) => matches(pattern, keys.slice(0, index + 1).join('.')));
}
