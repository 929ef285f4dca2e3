import type { Bus } from '../../src/bus/bus';
import type { Device } from '../../src/devices/device';
import { SubstationError } from '../../src/support/errors';
import { label } from '../../src/support/label';
import { linkWanted } from './running';

export interface Holder {
  readonly bus: Bus;
  /** For a deployed bus: aborts when its node stops. */
  readonly stopped?: AbortSignal;
}

/**
 * Keeps a bus's link open for some work of the editor's. The signal tells the work to end: when it is
 * cancelled, when the bus stops, and when a deploy opens another link, which may be to the same line.
 * Finding out whether it is would take time, and the deploy should not wait for that.
 */
export async function whileHeld<T>(
  { bus, stopped }: Holder,
  cancelled: AbortSignal,
  work: (signal: AbortSignal) => Promise<T>,
): Promise<T> {
  cancelled.throwIfAborted();
  const ending = new AbortController();
  const { signal } = ending;
  cancelled.addEventListener('abort', () => ending.abort(), { signal });
  stopped?.addEventListener('abort', () => ending.abort(interrupted()), { signal });
  const stopListening = linkWanted.listen((other) => {
    if (other !== bus && !other.isSimulated && !bus.isSimulated) ending.abort(interrupted());
  });
  const release = bus.use();
  try {
    return await work(signal);
  } catch (error) {
    throw signal.reason instanceof SubstationError ? signal.reason : error;
  } finally {
    ending.abort();
    stopListening();
    await release();
  }
}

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

function interrupted(): SubstationError {
  const brief = label('interrupted by a deploy', 'прервано развёртыванием');
  return new SubstationError('CLOSED', 'A deploy may need the line. Try again.', { brief });
}
