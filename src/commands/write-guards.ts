// What stands between any command and a write.
import type { Device } from '../device/device';
import type { UnitAccess } from '../device/unit-access';
import { SubstationError } from '../support/errors';
import { en, type Label } from '../support/label';
import { Mutex } from '../support/mutex';
import { Properties } from '../support/properties';
import type { Write } from './register-writes';

const BROADCAST = 0;

export interface WriteOptions {
  /** Permits a change of the address, the speed or the network. Default: false. */
  allowDisconnect?: unknown;
}

/** Sees the registers before any of them is written. It throws to refuse. */
export type WriteCheck = (writes: readonly Write[]) => Promise<void>;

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
      en`A write to unit 0 is a broadcast, and unit ${others.map(([unit]) => unit).join(', ')} would obey it too. Set this device up on a line of its own.`
        .ru`Запись по адресу 0 широковещательная, и её выполнили бы также устройства ${others.map(([unit]) => unit).join(', ')}. Настраивайте это устройство на отдельной линии.`,
    );
  }
  await device.confirmModel(access);
}

export function allowsDisconnect(options: WriteOptions): boolean {
  return Properties.ofArguments(options).boolean('allowDisconnect', false);
}

export function disconnectError(what: Label): SubstationError {
  return new SubstationError(
    'NOT_ALLOWED',
    en`${what} can cut off contact with the device, so nothing was written. If you intend this, set msg.allowDisconnect to true.`
      .ru`${what} может оборвать связь с устройством, поэтому ничего не записано. Если так и задумано, задайте msg.allowDisconnect равным true.`,
  );
}
