import type { NodeAPI } from 'node-red';
import { auditLine } from '../../src/commands/audit';
import { Commander } from '../../src/commands/commander';
import { linkToPolls } from '../../src/commands/link-to-polls';
import { openDevice } from '../../src/index';
import type { Device } from '../../src/device/device';
import { modelFor } from '../../src/device/known-models';
import { GAP } from '../../src/device/journal';
import { strayLabels } from '../../src/device/labels';
import type { Model } from '../../src/device/model';
import { readPollConfig } from '../../src/polling/config';
import { watchLine } from '../../src/polling/lost-line';
import { Poller } from '../../src/polling/poller';
import { EventFeed } from '../../src/records/event-feed';
import { FEED_FORMAT } from '../../src/records/feed-memory';
import { describeChange } from '../../src/reports/setting-change';
import { gradingWarnings } from '../../src/station/grading/warnings';
import { en } from '../../src/support/label';
import { levelsOf } from '../../src/support/topic';
import { mapValues } from '../../src/support/tree';
import { busOf, lineOf } from './bus-node';
import { defineNode, type Behaviour, type Handler, type Start } from './define-node';
import { commandsOf, holdsPassword, type Command } from './device-commands';
import { showDeviceStatus } from './device-status';
import { Unshared, type Host, type Message } from './host';
import { warnOfSharedTopic } from './identities';
import { nodeStores } from './node-stores';
import { feedOwnership } from './ownership';
import { announcePolls } from './polls';
import { receiversOf } from './receivers';
import { registerDevice, type Polling } from './running';
import { gateOf, joinStation, runningStation, stationIdOf } from './stations';

export const OUTPUT = { state: 1, events: 2, replies: 3 } as const;

/**
 * Defines the node type for one model. All device nodes are made here.
 * @param modelOf throws BAD_CONFIG. Default: the model whose id is the type.
 */
export function defineDeviceNode(
  RED: NodeAPI,
  type: string,
  modelOf: (host: Host) => Model = () => modelFor(type),
): void {
  const openStore = nodeStores(RED, type, FEED_FORMAT, 'sender');

  const start: Start = (host, onClose) => {
    const ownership = feedOwnership(() => device);
    const store = openStore(host, onClose, ownership);
    const bus = busOf(RED, host.config.bus);
    host.joinBus(bus);
    const device: Device = openDevice(bus, modelOf(host), host.config);
    onClose(() => device.close());
    host.speakFor(device);
    host.signsMessages = true;
    warnOfStrayLabels(host, device);

    const stationId = stationIdOf(bus);
    const commander = new Commander(
      device,
      host.config,
      stationId === undefined ? undefined : gateOf(stationId),
    );
    const poller = new Poller(device, host.config);
    if (stationId !== undefined)
      watchLine(poller, host.node.name || host.topic, lineOf(RED, host.config.bus, bus));
    onClose(showDeviceStatus(host, poller));
    const polling: Polling = { config: readPollConfig(host.config), commander, polledAt: -1, lastRecord: '' };
    const running = { host, device, polling };
    const feed = new EventFeed(poller, {
      store,
      ...receiversOf(RED, host.node, [OUTPUT.events]),
      ...(stationId !== undefined && { describeChange }),
    });
    onClose(announcePolls(running, poller, feed));
    warnOfSharedTopic(running);
    registerDevice(running);
    if (stationId !== undefined) {
      const names = { node: host.node.id, topic: host.topic, name: host.node.name ?? '' };
      onClose(joinStation(stationId, { ...names, device, poller, interval: polling.config.interval }));
      commander.adviser = (comparison) => gradingWarnings(runningStation(stationId), device, comparison);
    }
    const stateMessage = (state: object): Message => {
      const { legend: points } = device;
      const message: Message = { payload: new Unshared(state) };
      const { line } = poller;
      if (points || line)
        message.device = {
          ...(host.message({}).device as object),
          ...(points && { points }),
          ...(line && { line }),
        };
      if (feed.tripIds) message.tripIds = feed.tripIds;
      if (polling.config.emit === 'change') message.pollInterval = polling.config.interval;
      return message;
    };
    poller.states.listen((state) => host.send(OUTPUT.state, stateMessage(state)));
    linkToPolls(commander, poller);
    commander.failures.listen((error) => host.raise(error));

    const underWay = new Set<Promise<unknown>>();
    onClose(async () => {
      await device.close();
      // Wait, because an interrupted command still has to send its audit event.
      await Promise.allSettled(underWay);
      await feed.close();
    });
    feed.messages.listen((message) => {
      const { payload } = message;
      host.send(OUTPUT.events, { topic: `${host.topic}/${levelsOf(payload.point)}`, ...message });
      if ('record' in payload || payload.point === GAP)
        polling.lastRecord = `${payload.timestamp} ${payload.record?.id}`;
      if (payload.point === GAP) host.warn(`${payload.label}.`);
    });
    // A released flow gets no event that it did not get before.
    feed.earlierTrips.listen((cause) =>
      stationId === undefined ? host.warn(cause) : feed.tellOfLostPast(cause),
    );
    feed.problems.listen((error) => (error.code === 'STORAGE' ? host.raise(error) : host.warn(error.text)));
    commander.audit.listen((event) => {
      if (event.error) host.warn(auditLine(event));
      else host.log(auditLine(event));
      feed.add(event);
    });

    const read: Handler = async (_msg, reply) => {
      const state = await bus.admit('command', () => poller.read());
      reply(OUTPUT.state, stateMessage(state));
    };
    const answering =
      (command: Command): Handler =>
      async (msg, reply) => {
        const result = command(msg);
        underWay.add(result);
        reply(OUTPUT.replies, { payload: await result.finally(() => underWay.delete(result)) });
      };
    let commands: Behaviour['commands'] | undefined;
    return {
      // Most nodes are never given a command.
      get commands() {
        return (commands ??= { read, ...mapValues(commandsOf(host, commander), answering) });
      },
      otherwise: read,
    };
  };
  defineNode(RED, type, start, { isSecret: holdsPassword });
}

function warnOfStrayLabels(host: Host, { model, config }: Device): void {
  for (const path of strayLabels(model, config.labels)) {
    host.warn(
      en`"labels" names "${path}", which is not in this device’s state. Check it against a state message.`
        .ru`В "labels" указан путь "${path}", которого нет в состоянии устройства. Сверьте его с сообщением о состоянии.`,
    );
  }
}
