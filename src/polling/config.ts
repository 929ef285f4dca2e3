import { MAX_INTERVAL, Properties } from '../support/properties';

export const EMIT_MODES = ['always', 'change'] as const;

export interface CheckedPollConfig {
  readonly interval: number;
  readonly watchInterval: number;
  readonly emit: (typeof EMIT_MODES)[number];
  readonly deadband: number;
}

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
