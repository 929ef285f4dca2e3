import { MAX_INTERVAL, Properties, type Checked } from '../support/properties';

export const EMIT_MODES = ['always', 'change'] as const;

export interface PollConfig {
  /** Milliseconds between polls; 0 polls only on `read`. Default: 1000. */
  interval?: number | string;
  /** Milliseconds between short reads of the signal registers, if the model has them. Default: 0, off. */
  watchInterval?: number | string;
  /** Default: always. */
  emit?: (typeof EMIT_MODES)[number];
  /** With `change`: per cent of the value last sent. Default: 0. */
  deadband?: number | string;
}

export type CheckedPollConfig = Checked<PollConfig>;

/** Throws BAD_CONFIG. */
export function readPollConfig(config: object): CheckedPollConfig {
  const properties = new Properties(config);
  return {
    interval: properties.integer('interval', { min: 0, max: MAX_INTERVAL }, 1000),
    watchInterval: properties.integer('watchInterval', { min: 0, max: MAX_INTERVAL }, 0),
    emit: properties.choice('emit', EMIT_MODES, 'always'),
    deadband: properties.number('deadband', { min: 0, max: 100 }, 0),
  };
}
