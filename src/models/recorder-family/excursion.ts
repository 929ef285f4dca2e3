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
