// The registry of our running nodes. Through it, one of them reaches another without a wire.
import type { Node } from 'node-red';
import type { AlarmManager } from '../../src/alarms/alarm-manager';
import type { Bus } from '../../src/bus/bus';
import type { Commander } from '../../src/commands/commander';
import type { Device } from '../../src/device/device';
import type { Severity } from '../../src/device/point';
import type { CheckedPollConfig } from '../../src/polling/config';
import { SubstationError } from '../../src/support/errors';
import { Notifier } from '../../src/support/notifier';
import { hostZone, type TimeZone } from '../../src/support/time-zone';
import type { BusNode } from './bus-node';
import type { Host } from './host';

/** What a device node has beyond a node that only reads records. */
export interface Polling {
  readonly config: CheckedPollConfig;
  readonly commander: Commander;
  /** The outcome of the last poll: how grave the state is, or why there is none. The values stay in the device. */
  outcome?: Severity | SubstationError;
  /** When that was, on the steady clock. */
  polledAt: number;
  /** It differs after each event that stems from a journal. */
  lastRecord: string;
}

export interface RunningDevice {
  readonly host: Host;
  readonly device: Device;
  readonly polling?: Polling;
}

export interface RunningList {
  readonly node: Node;
  readonly manager: AlarmManager;
  /** Until then it is empty, whatever its file holds. */
  readonly isRestored: boolean;
}

const buses = new Set<BusNode>();
const lists = new Set<RunningList>();
const byNode = new Map<string, RunningDevice>();
const byBusOrTopic = new Map<Bus | string, Set<RunningDevice>>();

/** A deployed bus that had no link is about to open one. */
export const linkWanted = new Notifier<Bus>();

export const runningBuses = (): BusNode[] => [...buses];
export const runningLists = (): RunningList[] => [...lists];
export const runningDevice = (node: string | null): RunningDevice | undefined => byNode.get(node ?? '');
/** Those on a bus, or those with a topic. */
export const runningDevices = (key: Bus | string): RunningDevice[] => [...(byBusOrTopic.get(key) ?? [])];

/** The zone of the buses. One that somebody has set counts before one that is only the host's. */
export function substationZone(): TimeZone | undefined {
  const zones = [...buses].flatMap(({ line }) =>
    line instanceof SubstationError ? [] : [line.config.timezone],
  );
  return zones.find(({ name }) => name !== hostZone().name) ?? zones[0];
}

/** Until the node stops. */
export function registerBus(node: BusNode): void {
  buses.add(node);
  node.stopped.addEventListener('abort', () => buses.delete(node));
  const bus = node.line;
  if (bus instanceof SubstationError) return;
  let wasClosed = true;
  bus.linkChanged.listen(({ state }) => {
    if (wasClosed && state !== 'closed') linkWanted.notify(bus);
    wasClosed = state === 'closed';
  });
}

/** Until the device is closed. */
export function registerDevice(running: RunningDevice): void {
  const { host, device } = running;
  const keys = [device.bus, host.topic];
  byNode.set(host.node.id, running);
  for (const key of keys) byBusOrTopic.set(key, (byBusOrTopic.get(key) ?? new Set()).add(running));
  device.closed.addEventListener('abort', () => {
    if (byNode.get(host.node.id) === running) byNode.delete(host.node.id);
    for (const key of keys) {
      byBusOrTopic.get(key)?.delete(running);
      if (byBusOrTopic.get(key)?.size === 0) byBusOrTopic.delete(key);
    }
  });
}

/** Returns the function that takes it out again. */
export function registerList(list: RunningList): () => void {
  lists.add(list);
  return () => lists.delete(list);
}
