import type { NodeAPI } from 'node-red';
import { openDevice } from '../../src/connect';
import type { Device } from '../../src/devices/device';
import type { ModelId } from '../../src/devices/model';
import { Poller } from '../../src/polling/poller';
import { busOf } from './bus-node';
import { defineNode, type Handler } from './define-node';
import { announcePolls } from './device-news';
import { showDeviceStatus } from './device-status';

export const OUTPUT = { state: 1, events: 2, replies: 3 } as const;

/** The node of one model. All five are this. */
export function defineDeviceNode(RED: NodeAPI, model: ModelId): void {
  defineNode(RED, model, (host, onClose) => {
    const bus = busOf(RED, host.config.bus);
    host.joinBus(bus);
    const device: Device = openDevice(bus, model, host.config);
    onClose(() => device.close());
    host.speakFor(device);
    host.signMessages();

    const poller = new Poller(device, host.config);
    onClose(showDeviceStatus(host, poller));
    onClose(announcePolls(host, poller));
    poller.states.listen((payload) => host.send(OUTPUT.state, { payload }));
    poller.events.listen((payload) => {
      host.send(OUTPUT.events, { topic: `${host.topic}/${payload.point.replaceAll('.', '/')}`, payload });
    });

    const read: Handler = async (_msg, reply) => {
      reply(OUTPUT.state, { payload: await bus.admit('command', () => poller.read()) });
    };
    const identify: Handler = async (_msg, reply) => {
      reply(OUTPUT.replies, { payload: await bus.admit('command', () => device.identify()) });
    };
    return { commands: { read, identify }, otherwise: read };
  });
}
