import type { Device } from '../device/device';
import type { Poller } from '../polling/poller';

/** A device node on a bus of the station. */
export interface Member {
  /** The node's id. */
  readonly node: string;
  readonly topic: string;
  readonly name: string;
  readonly device: Device;
  readonly poller: Poller;
  /** Milliseconds between its polls, or 0. */
  readonly interval: number;
}

/** The relay at this device's address. */
export const relayAmong = (members: Iterable<Member>, { shared }: Device): Device | undefined =>
  [...members].find(({ device }) => device.shared === shared && device.model.breaker)?.device;
