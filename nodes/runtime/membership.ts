// Two stations may have relays with one topic. So a receiver that joins bays to devices must know whose each is.
import { shaped, text } from '../../src/support/shape';
import { runningDevice } from './running';
import { stationBehind, stationIdOf } from './stations';

/** A site sends it along as `msg.device.member`. */
export interface Membership {
  /** The id of the station's config node. */
  readonly station: string;
  readonly node: string;
  /** As the node has it, whatever a flow has made of it since. Empty for a `substation-bays` node. */
  readonly topic: string;
}

export const isMembership = shaped<Membership>({ station: text, node: text, topic: text });

/** Of a device node or a `substation-bays` node that runs here and belongs to a station. */
export function membershipOf(node: unknown): Membership | undefined {
  if (typeof node !== 'string') return undefined;
  const running = runningDevice(node);
  const station = running ? stationIdOf(running.device.bus) : stationBehind(node)?.id;
  return station === undefined ? undefined : { station, node, topic: running?.host.topic ?? '' };
}
