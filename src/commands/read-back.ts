import type { Device } from '../device/device';
import { sleep } from '../support/clock';
import { en } from '../support/label';

/** In milliseconds. A device, or a gateway with a cache, may show a new value long after the write. */
const MAX_WAIT = 10_000;
const FIRST_PAUSE = 150;
const LONGEST_PAUSE = 600;

/** Added to the error when the new value did not appear in time. */
export const MAY_BE_CACHED = en`A gateway that keeps its replies for more than ${MAX_WAIT / 1000} s would hide a write that took effect.`
  .ru`Шлюз, который хранит ответы дольше ${MAX_WAIT / 1000} с, мог скрыть выполненную запись.`;

/** Reads until the value is right or the time is up, and returns the last reading. */
export async function readBack<T>(
  device: Device,
  look: () => Promise<T>,
  isRight: (seen: T) => boolean,
): Promise<T> {
  const { clock } = device.bus;
  const deadline = clock.now() + MAX_WAIT;
  for (let pause = FIRST_PAUSE; ; pause = Math.min(2 * pause, LONGEST_PAUSE)) {
    const isLastLook = clock.now() >= deadline;
    const seen = await look();
    if (isLastLook || isRight(seen)) return seen;
    await sleep(clock, pause, device.closed);
  }
}
