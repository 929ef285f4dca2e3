import { label, LANGUAGES, type Language } from '../support/label';
import { Properties, type Checked } from '../support/properties';

export interface LogConfig {
  /** Default: substation-log. */
  directory?: string;
  /** For how many days of running an entry is kept. Default: 365. */
  days?: number | string;
  /** The most that all files together take. Default: 200. */
  megabytes?: number | string;
  /** Of the texts that the log makes itself. Default: en-US. */
  language?: Language;
}

export type CheckedLogConfig = Checked<LogConfig>;

/** Throws BAD_CONFIG. */
export function readLogConfig(config: LogConfig): CheckedLogConfig {
  const properties = new Properties(config);
  return {
    directory: properties.optionalText('directory', label('a folder', 'папка')) ?? 'substation-log',
    days: properties.integer('days', { min: 1, max: 3660 }, 365),
    megabytes: properties.integer('megabytes', { min: 1, max: 10_000 }, 200),
    language: properties.choice('language', LANGUAGES, 'en-US'),
  };
}
