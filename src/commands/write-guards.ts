// What stands between any command and a write.
import type { Device } from '../devices/device';
import type { UnitAccess } from '../devices/unit-access';
import { SubstationError } from '../support/errors';
import { Mutex } from '../support/mutex';
import { Properties } from '../support/properties';

const BROADCAST = 0;

export interface WriteOptions {
  /** Permits a change of the address, the speed or the network. Default: false. */
  allowDisconnect?: unknown;
}

class SettingsLock extends Mutex {}

/** One at a time for a unit, whichever node asks. Controls do not wait for it. */
export function withSettingsLock<T>(device: Device, task: () => Promise<T>): Promise<T> {
  return device.shared.part(SettingsLock).run(task);
}

/** Before every write. It costs no request while contact has been unbroken. */
export async function confirmWritable(device: Device, access: UnitAccess): Promise<void> {
  const others =
    device.unit === BROADCAST ? device.bus.units.expected().filter(([unit]) => unit !== BROADCAST) : [];
  if (others.length > 0) {
    throw new SubstationError(
      'NOT_ALLOWED',
      `A write to unit 0 is a broadcast, and unit ${others.map(([unit]) => unit).join(', ')} would obey it too. Set this device up on a line of its own.`,
    );
  }
  await device.confirmModel(access);
}

export function allowsDisconnect(options: WriteOptions): boolean {
  return Properties.ofArguments(options).boolean('allowDisconnect', false);
}

export function disconnectError(what: string): SubstationError {
  return new SubstationError(
    'NOT_ALLOWED',
    `${what} can cut off contact with the device, so nothing was written. If that is meant, set msg.allowDisconnect to true.`,
  );
}
