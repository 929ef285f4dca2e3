import type { Device } from '../../src/devices/device';

/** Closes the device when the work is over, or when the signal says so, which ends the work. */
export async function usingDevice<T>(
  device: Device,
  signal: AbortSignal,
  work: (device: Device) => Promise<T>,
): Promise<T> {
  signal.addEventListener('abort', () => void device.close());
  try {
    return await work(device);
  } finally {
    await device.close();
  }
}
