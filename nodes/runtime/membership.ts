import type { Membership } from '../../src/station/heard';
import { runningDevice } from './running';
import { stationBehind, stationIdOf } from './stations';

/** Of a device node or a `substation-bays` node that runs here and belongs to a station. */
export function membershipOf(node: unknown): Membership | undefined {
  if (typeof node !== 'string') return undefined;
  const running = runningDevice(node);
  const station = running ? stationIdOf(running.device.bus) : stationBehind(node)?.id;
  return station === undefined ? undefined : { station, node, topic: running?.host.topic ?? '' };
}
