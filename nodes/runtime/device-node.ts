import type { NodeAPI } from 'node-red';
import { Commander } from '../../src/commands/commander';
import { linkToPolls } from '../../src/commands/link-to-polls';
import { openDevice } from '../../src/connect';
import type { Device } from '../../src/devices/device';
import type { ModelId } from '../../src/devices/model';
import type { DeviceEvent } from '../../src/polling/event-detector';
import { Poller } from '../../src/polling/poller';
import { mapValues } from '../../src/support/tree';
import { showDevice } from '../admin/running';
import { busOf } from './bus-node';
import { defineNode, type Handler, type Start } from './define-node';
import { commandsOf, holdsPassword, type Command } from './device-commands';
import { announcePolls } from './device-news';
import { showDeviceStatus } from './device-status';

export const OUTPUT = { state: 1, events: 2, replies: 3 } as const;

/** The node of one model. All five are this. */
export function defineDeviceNode(RED: NodeAPI, model: ModelId): void {
  const start: Start = (host, onClose) => {
    const bus = busOf(RED, host.config.bus);
    host.joinBus(bus);
    const device: Device = openDevice(bus, model, host.config);
    onClose(() => device.close());
    host.speakFor(device);
    host.signMessages();

    const commander = new Commander(device, host.config);
    const poller = new Poller(device, host.config);
    onClose(showDeviceStatus(host, poller));
    onClose(announcePolls(host, poller));
    showDevice(host.node, device, poller);
    poller.states.listen((payload) => host.send(OUTPUT.state, { payload }));
    linkToPolls(commander, poller);
    const commands = commandsOf(host, commander);
    const sendEvent = (payload: DeviceEvent): void => {
      host.send(OUTPUT.events, { topic: `${host.topic}/${payload.point.replaceAll('.', '/')}`, payload });
    };
    poller.events.listen(sendEvent);
    commander.audit.listen(sendEvent);

    const read: Handler = async (_msg, reply) => {
      reply(OUTPUT.state, { payload: await bus.admit('command', () => poller.read()) });
    };
    const answering =
      (command: Command): Handler =>
      async (msg, reply) =>
        reply(OUTPUT.replies, { payload: await command(msg) });
    return { commands: { read, ...mapValues(commands, answering) }, otherwise: read };
  };
  defineNode(RED, model, start, { isSecret: holdsPassword });
}
