import type { DeviceNews } from '../../src/alarms/alarm-manager';
import type { Poller } from '../../src/polling/poller';
import { Notifier } from '../../src/support/notifier';
import type { Host } from './host';

/** Every poll of every device node in this process, for the alarm nodes. A state is only lent. */
export const DEVICE_NEWS = new Notifier<DeviceNews>();

/** Returns the function that announces the node's end. */
export function announcePolls(host: Host, { device, reports }: Poller): () => void {
  const announce = (state?: Record<string, unknown>): void => {
    DEVICE_NEWS.notify({ deviceNode: host.node.id, model: device.model.id, unit: device.unit, state });
  };
  let isOffline = false;
  const stop = reports.listen((report) => {
    isOffline = 'error' in report && (isOffline || report.wentOffline);
    if ('state' in report) announce(report.state);
    else if (isOffline) announce({ quality: 'offline' });
  });
  return () => {
    stop();
    announce();
  };
}
