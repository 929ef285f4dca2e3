import { MAX_INTERVAL, Properties } from '../support/properties';

export interface DiagnosticsSettings {
  /** Milliseconds between reports; 0 reports only when asked. */
  readonly interval: number;
  readonly trace: boolean;
}

/** Throws BAD_CONFIG. */
export function readDiagnosticsSettings(config: object): DiagnosticsSettings {
  const properties = new Properties(config);
  return {
    interval: properties.integer('interval', { min: 0, max: MAX_INTERVAL }, 0),
    trace: properties.boolean('trace', false),
  };
}
