// Light on imports, because the editor validates with it too.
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

const ADDRESSES = { min: 0, max: 255 };

/** Throws BAD_INPUT. */
export function readScanRange(
  options: object,
  busTimeout: number,
): { from: number; to: number; timeout: number } {
  const range = Properties.ofArguments(options);
  const from = range.integer('from', ADDRESSES, 1);
  const to = range.integer('to', { ...ADDRESSES, min: from }, Math.max(from, 247));
  const timeout = range.integer('timeout', { min: 1, max: 60_000 }, busTimeout);
  return { from, to, timeout };
}
