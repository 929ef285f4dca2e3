import { en } from '../support/label';
import { badProperty, Properties, type Checked } from '../support/properties';

export const CONTROL_MODES = ['off', 'direct', 'select'] as const;
export type ControlMode = (typeof CONTROL_MODES)[number];

/** A clock may show only whole seconds, and a poll takes time: a smaller drift cannot be told from none. */
export const LEAST_CLOCK_DRIFT = 2;

export interface CommandConfig {
  /** Default: off. */
  control?: ControlMode;
  /** Permits settings, the clock and the other writes that are no controls. Default: false. */
  allowWrite?: boolean | string;
  /** Seconds of drift past which the clock is set unasked; 0 is never. Default: 0. */
  maxClockDrift?: number | string;
  /** Refuses what is most likely a mistake, unless the message has `override`. Default: false. */
  interlocks?: boolean | string;
  /** Milliseconds in which a breaker whose contacts are known must follow a command. Default: 3000. */
  confirmTime?: number | string;
}

export type CheckedCommandConfig = Checked<CommandConfig>;

/** Throws BAD_CONFIG. */
export function readCommandConfig(config: CommandConfig): CheckedCommandConfig {
  const properties = new Properties(config);
  const control = properties.choice('control', CONTROL_MODES, 'off');
  const allowWrite = properties.boolean('allowWrite', false);
  const maxClockDrift = properties.number('maxClockDrift', { min: 0, max: 86_400 }, 0);
  const problem = en`"maxClockDrift" is ${maxClockDrift}`.ru`"maxClockDrift" равно ${maxClockDrift}`;
  if (maxClockDrift > 0 && maxClockDrift < LEAST_CLOCK_DRIFT) {
    throw badProperty(
      'maxClockDrift',
      en`${problem}. Set it to ${LEAST_CLOCK_DRIFT} seconds or more, or to 0 for never.`
        .ru`${problem}. Задайте не меньше ${LEAST_CLOCK_DRIFT} с или 0, чтобы не устанавливать часы.`,
    );
  }
  if (maxClockDrift > 0 && !allowWrite) {
    throw badProperty(
      'maxClockDrift',
      en`${problem}, but "allowWrite" is off. Allow writes, or set it to 0.`
        .ru`${problem}, но "allowWrite" выключено. Разрешите запись или задайте 0.`,
    );
  }
  return {
    control,
    allowWrite,
    maxClockDrift,
    interlocks: properties.boolean('interlocks', false),
    confirmTime: properties.integer('confirmTime', { min: 1, max: 600_000 }, 3000),
  };
}
