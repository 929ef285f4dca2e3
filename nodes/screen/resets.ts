// A reset clears every latch, so it must not take one that the operator has not seen.
import type { Device } from '../../src/device/device';
import { pointsOf } from '../../src/polling/points';
import { SubstationError } from '../../src/support/errors';
import { label, type Label } from '../../src/support/label';

/** Milliseconds in which a second reset, from any page, is taken for the same one. */
const SAME_RESET = 2000;
const LAST = new WeakMap<Device, { at: number; faults: unknown }>();

function faultCountOf(device: Device): unknown {
  const counter = device.model.journals?.faults?.counter;
  return counter && device.lastRead(counter);
}

/** It differs after a fault, and when a latch is set or cleared. */
export function latchMarkOf(device: Device): string {
  const latches = pointsOf(device.model).filter(({ field }) => field.point.latch && device.lastRead(field));
  return [faultCountOf(device), ...latches.map(({ path }) => path)].join();
}

function refusal(brief: Label): SubstationError {
  return new SubstationError(
    'NOT_ALLOWED',
    label(`Not reset: ${brief['en-US']}.`, `Сброс не выполнен: ${brief.ru}.`),
    { brief },
  );
}

/**
 * @param seen the mark that the page showed. The widget of the second release does not tell it.
 * @param send calls the check after the device's last poll before the reset
 */
export async function resetAsSeen(
  device: Device,
  seen: unknown,
  send: (check: () => void) => Promise<unknown>,
): Promise<unknown> {
  const mark = seen ?? latchMarkOf(device);
  let own: object | undefined;
  function check(): void {
    const [last, now] = [LAST.get(device), { at: device.bus.clock.now(), faults: faultCountOf(device) }];
    if (last && now.at - last.at < SAME_RESET && last.faults === now.faults)
      throw refusal(label('it has just been reset', 'сброс только что выполнен'));
    if (latchMarkOf(device) !== mark)
      throw refusal(
        label(
          'its signals have just changed, so look at them first',
          'сигналы только что изменились, сначала посмотрите их',
        ),
      );
    LAST.set(device, now);
    own = now;
  }
  try {
    return await send(check);
  } catch (error) {
    if (LAST.get(device) === own) LAST.delete(device);
    throw error;
  }
}
