import type { Device } from '../devices/device';
import { sleep } from '../support/clock';

/** A device may confirm a write before it shows the value. Both are in milliseconds. */
const PATIENCE = 1000;
const PAUSE = 150;

/** Looks until it is satisfied or out of patience, and returns what it saw last. */
export async function readBack<T>(
  device: Device,
  look: () => Promise<T>,
  isRight: (seen: T) => boolean,
): Promise<T> {
  const { clock } = device.bus;
  const deadline = clock.now() + PATIENCE;
  for (;;) {
    const isLastLook = clock.now() >= deadline;
    const seen = await look();
    if (isLastLook || isRight(seen)) return seen;
    await sleep(clock, PAUSE, device.closed);
  }
}
