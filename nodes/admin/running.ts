// The deployed buses and the nodes on them, as far as the editor may look at them.
import type { Node } from 'node-red';
import type { Bus } from '../../src/bus/bus';
import type { Device } from '../../src/device/device';
import type { Severity } from '../../src/device/point';
import type { Poller } from '../../src/polling/poller';
import { SubstationError } from '../../src/support/errors';
import { Notifier } from '../../src/support/notifier';
import type { BusNode } from '../runtime/bus-node';

export interface RunningBus {
  readonly node: BusNode;
  /** Aborts when the node stops. */
  readonly stopped: AbortSignal;
}

/** `epoch` is the time of the reading, in milliseconds since 1970. */
export type PollOutcome = { epoch: number; severity: Severity } | { error: SubstationError };

export interface RunningDevice {
  readonly node: Node;
  readonly device: Device;
  /** False for a node that only reads records. */
  readonly polls: boolean;
  /** The outcome of its last poll. The values stay in the device, to avoid a copy at every poll. */
  lastPoll?: PollOutcome & { at: number };
}

const buses = new Set<RunningBus>();
const devices = new WeakMap<Bus, Set<RunningDevice>>();

/** A deployed bus that had no link is about to open one. */
export const linkWanted = new Notifier<Bus>();

export const runningBuses = (): RunningBus[] => [...buses];
export const runningDevices = (bus: Bus): RunningDevice[] => [...(devices.get(bus) ?? [])];

/** Shows a bus node to the editor until the node stops. */
export function showBus(node: BusNode): void {
  const stopping = new AbortController();
  const running = { node, stopped: stopping.signal };
  buses.add(running);
  node.on('close', () => {
    buses.delete(running);
    stopping.abort();
  });

  const bus = node.line;
  if (bus instanceof SubstationError) return;
  let wasClosed = true;
  bus.linkChanged.listen(({ state }) => {
    if (wasClosed && state !== 'closed') linkWanted.notify(bus);
    wasClosed = state === 'closed';
  });
}

/** Shows a node's device to the editor until the device is closed. */
export function showDevice(node: Node, device: Device, poller?: Poller): void {
  const running: RunningDevice = { node, device, polls: poller !== undefined };
  const onBus = devices.get(device.bus) ?? new Set();
  devices.set(device.bus, onBus.add(running));
  device.closed.addEventListener('abort', () => onBus.delete(running));
  // One object for all the good polls, because whatever lives until the next poll is costly to collect.
  const good = { at: 0, epoch: 0, severity: 'info' as Severity };
  poller?.reports.listen((report) => {
    const { clock } = device.bus;
    if ('error' in report) {
      running.lastPoll = { at: clock.now(), error: report.error };
      return;
    }
    good.at = clock.now();
    good.epoch = device.readAt;
    good.severity = report.severity;
    running.lastPoll = good;
  });
}
