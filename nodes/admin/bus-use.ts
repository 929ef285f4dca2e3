import type { Bus } from '../../src/bus/bus';
import type { Device } from '../../src/device/device';
import { SubstationError } from '../../src/support/errors';
import { label } from '../../src/support/label';
import { linkWanted } from '../runtime/running';

export interface Holder {
  readonly bus: Bus;
  /** For a deployed bus: aborts when its node stops. */
  readonly stopped?: AbortSignal;
}

/**
 * Keeps a bus's link open for a request from the editor. The signal aborts when the request is cancelled,
 * when the bus stops, or when a deploy opens any other link. That link may lead to the same line, and
 * checking this would delay the deploy.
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
  return new SubstationError(
    'CLOSED',
    label(
      'The request was stopped, because a deploy may need the line. Try again.',
      'Линия может понадобиться для развёртывания. Повторите попытку.',
    ),
    { brief },
  );
}
