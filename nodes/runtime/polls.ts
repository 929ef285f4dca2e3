// Every poll of every device node of this process, for the nodes that keep a live picture.
import type { Node, NodeAPI } from 'node-red';
import type { Address, Origin } from '../../src/live/origin';
import type { Poll } from '../../src/live/picture';
import type { Poller } from '../../src/polling/poller';
import type { EventFeed } from '../../src/records/event-feed';
import { Notifier } from '../../src/support/notifier';
import { DEPLOYS } from './deploys';
import { runningDevice, runningDevices, type Polling, type RunningDevice } from './running';
import { feeds } from './wires';

export type PollingDevice = Required<RunningDevice>;

const POLLS = new Notifier<
  { running: PollingDevice } & Pick<Poll, 'state' | 'tripIds' | 'line' | 'followsFailure'>
>();

/** Returns the function that announces the node's end. */
export function announcePolls(running: PollingDevice, poller: Poller, feed: EventFeed): () => void {
  const { device, polling } = running;
  const stop = poller.reports.listen((report) => {
    const followsFailure = polling.outcome instanceof Error;
    polling.outcome = 'error' in report ? report.error : report.severity;
    polling.polledAt = device.bus.clock.now();
    if ('state' in report)
      POLLS.notify({ running, state: report.state, tripIds: feed.tripIds, followsFailure });
    else if (poller.isOffline) POLLS.notify({ running, state: device.offlineState(), line: poller.line });
  });
  return () => {
    stop();
    POLLS.notify({ running, state: undefined });
  };
}

/** The listener must not keep or change the state. Returns the function that ends this. */
export function onPoll(RED: NodeAPI, receiver: Node, listener: (poll: Poll) => void): () => void {
  let wires = new WeakMap<Polling, Poll['wire']>();
  const stops = [
    DEPLOYS.changed.listen(() => (wires = new WeakMap())),
    POLLS.listen(({ running: { host, device, polling }, state, tripIds, line, followsFailure }) => {
      if (!wires.has(polling)) {
        const [hasStates = false, hasEvents] = [1, 2].map((output) =>
          feeds(RED, host.node, receiver, output),
        );
        wires.set(polling, hasStates || hasEvents ? { message: host.message({}), hasStates } : undefined);
      }
      const { model: description, unit, legend } = device;
      const [deviceNode, sendsAll] = [host.node.id, polling.config.emit === 'always'];
      listener({
        deviceNode,
        model: description.id,
        description,
        unit,
        legend,
        sendsAll,
        state,
        tripIds,
        line,
        followsFailure,
        wire: wires.get(polling),
      });
    }),
  ];
  return () => stops.forEach((stop) => stop());
}

/** The device node that a message is from, if it runs here. A site may run a copy of this flow, with the same ids. */
export function pollingNodeOf({ site, sender, model, unit }: Origin): PollingDevice | undefined {
  const running = site === null ? runningDevice(sender) : undefined;
  const isIt = running?.polling && running.device.model.id === model && running.device.unit === unit;
  return isIt ? (running as PollingDevice) : undefined;
}

/** For a journal node, the device nodes that poll its device. */
export function deviceNodesBeside(journalNode: string): Address[] | undefined {
  const journal = runningDevice(journalNode);
  if (!journal || journal.polling) return undefined;
  const { bus, shared, model } = journal.device;
  return runningDevices(bus)
    .filter(({ device, polling }) => polling && device.shared === shared && device.model.id === model.id)
    .map(({ host }) => host.message({}));
}

/** It differs when the device may have a new record: a counter of its model has moved, or its node has found one. */
export function recordMarkOf({ device, polling }: PollingDevice): string {
  const { journals = {}, oscillograph } = device.model;
  const counts = [...Object.values(journals), oscillograph?.slots].map(
    (list) => list?.counter && device.lastRead(list.counter),
  );
  return [...counts, polling.lastRecord].join();
}
