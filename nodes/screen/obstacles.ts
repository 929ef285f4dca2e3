import { INTERLOCKS, reasonFor } from '../../src/commands/reason';
import type { Device } from '../../src/device/device';
import type { Label } from '../../src/support/label';
import { NOT_RUNNING, stationIdOf, stationOf } from '../runtime/stations';
import type { DeviceView } from './protocol';

/** Why the gate would refuse to close this relay's breaker, by the last polls. Only in a station. */
export function obstaclesOf(device: Device, { bay }: DeviceView): Label[] {
  if (!bay || stationIdOf(device.bus) === undefined) return [];
  const station = stationOf(device.bus);
  return [
    ...(bay.trip ? [INTERLOCKS.unacknowledgedTrip] : []),
    ...(bay.position === 'faulty' ? [INTERLOCKS.faultyPosition] : []),
    ...(station ? station.obstaclesOf(device).map(({ text }) => text) : [reasonFor(NOT_RUNNING)]),
  ].flatMap((text) => text ?? []);
}
