import { LANGUAGES, type Language } from '../support/label';
import { Properties, type Checked } from '../support/properties';
import { readRules, type Rule, type RuleConfig } from './rules';

export interface AlarmConfig {
  rules?: readonly RuleConfig[];
  /** The most alarms that the list holds. Default: 1000. */
  capacity?: number | string;
  /** An alarm raised this many times within `chatterWindow` is chattering; 0 for never. Default: 5. */
  chatterCount?: number | string;
  /** Seconds. Default: 60. */
  chatterWindow?: number | string;
  /** Seconds for which `shelve` shelves, unless it is told otherwise. Default: 3600. */
  shelveTime?: number | string;
  /** The pickup, trip, latch and record of one fault are one row. Default: false. */
  combineTrips?: boolean | string;
  /** Of the texts that do not come from an event. Default: en-US. */
  language?: Language;
}

export type CheckedAlarmConfig = Checked<Omit<AlarmConfig, 'rules'>> & { readonly rules: readonly Rule[] };

/** Seconds. Nothing is shelved for good. */
export const SHELVE_TIMES = { min: 1, max: 30 * 86_400 };

/** Throws BAD_CONFIG. */
export function readAlarmConfig(config: AlarmConfig): CheckedAlarmConfig {
  const properties = new Properties(config);
  return {
    rules: readRules(config.rules ?? []),
    capacity: properties.integer('capacity', { min: 1, max: 10_000 }, 1000),
    chatterCount: properties.integer('chatterCount', { min: 0, max: 100 }, 5),
    chatterWindow: properties.number('chatterWindow', { min: 1, max: 86_400 }, 60),
    shelveTime: properties.number('shelveTime', SHELVE_TIMES, 3600),
    combineTrips: properties.boolean('combineTrips', false),
    language: properties.choice('language', LANGUAGES, 'en-US'),
  };
}
