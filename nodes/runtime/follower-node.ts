// What the journal node and the oscillogram node do alike.
import type { NodeAPI } from 'node-red';
import { openDevice } from '../../src/index';
import type { Device } from '../../src/device/device';
import type { Model } from '../../src/device/model';
import type { Follower, FollowParts } from '../../src/records/follower';
import { POSITION_FORMAT } from '../../src/records/position';
import { readFollowConfig } from '../../src/records/config';
import { hasCode } from '../../src/support/errors';
import { joinLabels, label, type Label } from '../../src/support/label';
import { mapValues } from '../../src/support/tree';
import { busOf } from './bus-node';
import { defineNode, type Handler } from './define-node';
import type { Host, Message } from './host';
import { nodeStores } from './node-stores';
import { positionOwnership } from './ownership';
import { receiversOf } from './receivers';
import { registerDevice } from './running';

export const OUTPUT = { items: 1, notices: 2 } as const;

export interface Following<T, F extends Follower<T>> {
  readonly model: Model;
  /** Precedes the count in the status line. */
  readonly counted: Label;
  /** What every message on output 2 carries. */
  readonly tags?: Message;
  readonly follow: (device: Device, parts: FollowParts<T>) => F;
  readonly messageOf: (item: T) => Message | Promise<Message>;
  /** Each gives the message for output 1. */
  readonly commands: (follower: F) => Record<string, (msg: Message) => Promise<Message>>;
  /** Commands that ask nothing of the bus, and so work while it is flooded. */
  readonly localCommands?: (follower: F) => Record<string, Handler>;
}

/** @param describe throws BAD_CONFIG */
export function defineFollowerNode<T, F extends Follower<T>>(
  RED: NodeAPI,
  type: string,
  describe: (host: Host) => Following<T, F>,
): void {
  const openStore = nodeStores(RED, type, POSITION_FORMAT);

  defineNode(RED, type, (host, onClose) => {
    const skipped = (): string | undefined => (start === 'new' ? follower.listName : undefined);
    const ownership = positionOwnership(() => device, skipped);
    const store = openStore(host, onClose, ownership);
    const bus = busOf(RED, host.config.bus);
    host.joinBus(bus);
    const following = describe(host);
    const device: Device = openDevice(bus, following.model, host.config);
    onClose(() => device.close());
    host.speakFor(device);
    host.signsMessages = true;
    registerDevice({ host, device });

    const deliverBy = (send: (message: Message) => void) => async (item: T) => {
      const message = await following.messageOf(item);
      // Writing files takes time, in which a deploy may have begun.
      await follower.untilReady();
      send(message);
    };
    const deliver = deliverBy((message) => host.send(OUTPUT.items, message));
    const receivers = receiversOf(RED, host.node, Object.values(OUTPUT));
    const follower: F = following.follow(device, { store, deliver, ...receivers });
    onClose(() => follower.close());
    const { interval, start } = readFollowConfig(host.config);
    onClose(host.watchdog.watch({ bus, unit: device.unit, interval }));
    const showIdle = showFollower(host, follower, following);

    const commands = mapValues(following.commands(follower), (command): Handler => async (msg, reply) => {
      reply(OUTPUT.items, await bus.admit('command', () => command(msg)).finally(showIdle));
    });
    const fetch: Handler = (_msg, reply) =>
      bus.admit('command', () => follower.check(deliverBy((message) => reply(OUTPUT.items, message))));
    return { commands: { ...commands, ...following.localCommands?.(follower) }, otherwise: fetch };
  });
}

const DOWNLOADING = label('downloading', 'загрузка');

/**
 * Updates the status and output 2, and reports each problem once. Returns a function that restores the status
 * after progress was shown.
 */
function showFollower<T>(
  host: Host,
  follower: Follower<T>,
  { counted, tags }: Pick<Following<T, Follower<T>>, 'counted' | 'tags'>,
): () => void {
  const raised = new Set<string>();
  let showIdle = (): void => host.status('grey', label('not checked yet', 'ещё не проверено'), 'ring');
  showIdle();

  follower.notices.listen((payload) => {
    if (payload.type === 'progress') host.watchdog.feed();
    host.send(OUTPUT.notices, { ...tags, payload });
    if (payload.type === 'progress') host.status('blue', joinLabels(DOWNLOADING, `${payload.percent}%`));
    if (payload.type === 'cancelled') host.status('grey', label('cancelled', 'отменено'));
    if (payload.type === 'gap') host.warn(`${payload.label}.`);
  });

  follower.reports.listen((report) => {
    if ('count' in report) {
      raised.clear();
      showIdle = () => host.status('green', joinLabels(counted, report.count));
    } else {
      const { error, wasAsked } = report;
      const isOutage = hasCode(error, 'TIMEOUT', 'OFFLINE', 'LINK_DOWN', 'BAD_REPLY');
      const trouble = isOutage ? 'outage' : report.error.code;
      showIdle = () => host.status('red', report.error.brief, 'ring');
      if (!wasAsked && !raised.has(trouble)) host.raise(error);
      raised.add(trouble);
    }
    showIdle();
    host.watchdog.feed('error' in report);
  });
  return () => showIdle();
}
