import type { Bus } from '../bus/bus';
import { hexBytes } from '../support/format';

export interface TraceLine {
  timestamp: string;
  direction: 'sent' | 'received';
  /** As the link took or gave them, so a reply may come in pieces. Null where they could hold a password. */
  hex: string | null;
}

/** Returns the function that ends the trace. */
export function traceBus(bus: Bus, listener: (line: TraceLine) => void): () => void {
  return bus.traffic.listen(({ direction, bytes }) => {
    listener({
      timestamp: bus.config.timezone.format(bus.clock.epoch()),
      direction,
      hex: bytes && hexBytes(bytes),
    });
  });
}
