import { badProperty, Properties } from '../support/properties';

export const CONTROL_MODES = ['off', 'direct', 'select'] as const;
export type ControlMode = (typeof CONTROL_MODES)[number];

/** The Альфалог shows whole seconds, and a poll takes time: a smaller drift cannot be told from none. */
export const LEAST_CLOCK_DRIFT = 2;

export interface CommandConfig {
  /** Default: off. */
  control?: ControlMode;
  /** Permits settings, the clock and the other writes that are no controls. Default: false. */
  allowWrite?: boolean | string;
  /** Seconds of drift past which the clock is set unasked; 0 is never. Default: 0. */
  maxClockDrift?: number | string;
}

export interface CommandSettings {
  readonly control: ControlMode;
  readonly allowWrite: boolean;
  readonly maxClockDrift: number;
}

/** Throws BAD_CONFIG. */
export function readCommandSettings(config: CommandConfig): CommandSettings {
  const properties = new Properties(config);
  const control = properties.choice('control', CONTROL_MODES, 'off');
  const allowWrite = properties.boolean('allowWrite', false);
  const maxClockDrift = properties.number('maxClockDrift', { min: 0, max: 86_400 }, 0);
  const problem = `"maxClockDrift" is ${maxClockDrift}`;
  if (maxClockDrift > 0 && maxClockDrift < LEAST_CLOCK_DRIFT) {
    throw badProperty(
      'maxClockDrift',
      `${problem}. Set it to ${LEAST_CLOCK_DRIFT} seconds or more, or to 0 for never.`,
    );
  }
  if (maxClockDrift > 0 && !allowWrite) {
    throw badProperty('maxClockDrift', `${problem}, but "allowWrite" is off. Allow writes, or set it to 0.`);
  }
  return { control, allowWrite, maxClockDrift };
}
