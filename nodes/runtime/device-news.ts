import type { Node } from 'node-red';
import type { AlarmInput } from '../../src/alarms/messages';
import type { DeviceNews } from '../../src/alarms/reception';
import type { Device } from '../../src/device/device';
import { readPollConfig } from '../../src/polling/config';
import type { Poller } from '../../src/polling/poller';
import { Notifier } from '../../src/support/notifier';
import { runningBuses, runningDevices, type RunningDevice } from '../admin/running';
import { SubstationError } from '../../src/support/errors';
import type { Host } from './host';

/** Every poll of every device node in this process. Listeners must not keep or change the state. */
const POLLS = new Notifier<{ host: Host; news: DeviceNews }>();
const POLLING = new Map<Host, Device>();

/** Returns the function that announces the node's end. */
export function announcePolls(host: Host, { device, reports }: Poller): () => void {
  const sendsAll = readPollConfig(host.config).emit === 'always';
  const { model: description, unit } = device;
  const [deviceNode, model] = [host.node.id, description.id];
  const announce = (state?: Record<string, unknown>): void =>
    POLLS.notify({ host, news: { deviceNode, model, description, unit, sendsAll, state } });
  let isOffline = false;
  const stop = reports.listen((report) => {
    isOffline = 'error' in report && (isOffline || report.wentOffline);
    if ('state' in report) announce(report.state);
    else if (isOffline) announce({ quality: 'offline' });
  });
  POLLING.set(host, device);
  return () => {
    stop();
    POLLING.delete(host);
    announce();
  };
}

/** Tells an alarm node of every poll. Returns the function that ends this. */
export function overhearPolls(listener: Node, hear: (news: DeviceNews) => void): () => void {
  return POLLS.listen(({ host, news }) => {
    const { wires = [] } = host.node as Node & { wires?: string[][] };
    const [hasStates = false, hasEvents] = wires.slice(0, 2).map((ids) => ids.includes(listener.id));
    hear(hasStates || hasEvents ? { ...news, wire: { message: host.message({}), hasStates } } : news);
  });
}

/** The device node of this id, while it polls. */
export function pollingNode(id: string): { host: Host; device: Device } | undefined {
  for (const [host, device] of POLLING) if (host.node.id === id) return { host, device };
  return undefined;
}

/** Whether a node of this id reads a device now. */
export const isRunning = (id: string): boolean => runningAs(id) !== undefined;

/** See `JournalLookup`. */
export function deviceNodesBeside(id: string): AlarmInput[] | undefined {
  const journal = runningAs(id);
  if (!journal || journal.polls) return undefined;
  const { bus, unit, model } = journal.device;
  const beside = [...POLLING].filter(
    ([, device]) => device.bus === bus && device.unit === unit && device.model.id === model.id,
  );
  return beside.map(([host]) => host.message({}));
}

function runningAs(id: string): RunningDevice | undefined {
  return runningBuses()
    .flatMap(({ node: { line } }) => (line instanceof SubstationError ? [] : runningDevices(line)))
    .find(({ node }) => node.id === id);
}
