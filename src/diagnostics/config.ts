import { MAX_INTERVAL, Properties } from '../support/properties';

export interface CheckedDiagnosticsConfig {
  /** Milliseconds between reports; 0 reports only when asked. */
  readonly interval: number;
  readonly trace: boolean;
}

/** Throws BAD_CONFIG. */
export function readDiagnosticsConfig(config: object): CheckedDiagnosticsConfig {
  const properties = new Properties(config);
  return {
    interval: properties.integer('interval', { min: 0, max: MAX_INTERVAL }, 0),
    trace: properties.boolean('trace', false),
  };
}
