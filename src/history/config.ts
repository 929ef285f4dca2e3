// Light on imports, because the editor validates with it too.
import { readPatterns } from '../live/point-patterns';
import { label, LANGUAGES, type Language } from '../support/label';
import { Properties, type Range } from '../support/properties';

export interface HistoryConfig {
  /** Default: substation-history. */
  directory?: string;
  /** Paths with `*`, as a list or separated by commas. Default: the measurements. */
  points?: string | readonly string[];
  /** For how many days of running a trend is kept. Default: 400. */
  days?: number | string;
  /** The most that the files take together. Default: 1000. */
  megabytes?: number | string;
  /** Whether a trip's waveform is fetched. Default: true. */
  waveforms?: boolean | string;
  /** Of labels and reports. Default: en-US. */
  language?: Language;
}

export interface CheckedHistoryConfig {
  readonly directory: string;
  /** Empty for the measurements. */
  readonly patterns: readonly string[];
  /** These two are undefined unless they are stated, since several nodes may share a folder. */
  readonly days: number | undefined;
  readonly megabytes: number | undefined;
  readonly waveforms: boolean;
  readonly language: Language;
}

export const USUAL_LIMITS = { days: 400, megabytes: 1000 } as const;

/** Throws BAD_CONFIG. */
export function readHistoryConfig(config: HistoryConfig): CheckedHistoryConfig {
  const properties = new Properties(config);
  const stated = (name: string, range: Range): number | undefined =>
    properties.has(name) ? properties.integer(name, range) : undefined;
  return {
    directory: properties.optionalText('directory', label('a folder', 'папка')) ?? 'substation-history',
    patterns: readPatterns(properties),
    days: stated('days', { min: 1, max: 3660 }),
    megabytes: stated('megabytes', { min: 1, max: 100_000 }),
    waveforms: properties.boolean('waveforms', true),
    language: properties.choice('language', LANGUAGES, 'en-US'),
  };
}
