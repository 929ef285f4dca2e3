import type { Properties } from '../../support/properties';

const LASTS = 10_000;

/** The fault of a recorder: one channel runs high for a while. */
export interface Excursion<Channel extends string> {
  channel: Channel;
  /** Milliseconds since 1970. */
  until: number;
}

export function startExcursion<Channel extends string>(
  options: Properties,
  channels: readonly [Channel, ...Channel[]],
  now: number,
): Excursion<Channel> {
  return { channel: options.choice('channel', channels, channels[0]), until: now + LASTS };
}

/** What to multiply a channel's usual value by. */
export function factorFor(channel: string, excursion: Excursion<string> | undefined, now: number): number {
  return excursion?.channel === channel && now < excursion.until ? 1.5 : 1;
}

interface Limit {
  /** Null where the limit is switched off, or its channel has no value. */
  value: number | null;
  side: 'above' | 'below';
  setpoint: number | null;
  hysteresis: number | null;
}

/** A recorder's alarm or setpoint: on past its limit, and off again only past the hysteresis. */
export class LimitSwitch {
  isOn = false;

  /** Tells whether it has changed. */
  update({ value, side, setpoint, hysteresis }: Limit): boolean {
    const wasOn = this.isOn;
    const excess =
      value === null || setpoint === null ? -Infinity : (side === 'above' ? 1 : -1) * (value - setpoint);
    this.isOn = excess > (wasOn ? -(hysteresis ?? 0) : 0);
    return this.isOn !== wasOn;
  }
}
