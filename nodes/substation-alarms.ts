import type { Node, NodeAPI } from 'node-red';
import { AlarmManager } from '../src/alarms/alarm-manager';
import { AlarmKeeper } from '../src/alarms/keeper';
import { isState } from '../src/alarms/messages';
import { SAVED_ALARMS } from '../src/alarms/saved-alarms';
import { fitsSomePoint } from '../src/alarms/signals';
import { systemClock } from '../src/support/clock';
import { OUTPUT, publishAlarms, tagOf } from './runtime/alarm-outputs';
import { defineNode, type Handler, type Reply, type Start } from './runtime/define-node';
import { DEVICE_NEWS } from './runtime/device-news';
import type { Host, Message } from './runtime/host';
import { nodeStores } from './runtime/node-stores';

const TYPE = 'substation-alarms';

export = (RED: NodeAPI): void => {
  const openStore = nodeStores(RED, TYPE, SAVED_ALARMS);
  const isRunning = (id: string): boolean => Boolean(RED.nodes.getNode(id) as Node | null);

  const start: Start = (host, onClose) => {
    const manager = new AlarmManager(host.config, { isRunning });
    host.language = manager.settings.language;
    host.topic = host.properties.optionalText('topic', 'a topic, or leave it blank') ?? 'alarms';
    warnOfStrayRules(host, manager);
    const keeper = new AlarmKeeper(manager, openStore(host, onClose), systemClock);
    keeper.problems.listen((error) => host.raise(error));
    onClose(publishAlarms(host, manager, keeper.restored));
    onClose(() => keeper.close());
    onClose(DEVICE_NEWS.listen((news) => manager.overhear(news)));

    const onceRestored =
      (handle: (msg: Message, reply: Reply) => void): Handler =>
      (msg, reply) =>
        keeper.restored.then(() => handle(msg, reply));
    const answer = (reply: Reply): void =>
      reply(OUTPUT.list, { payload: manager.alarms, device: tagOf(host, manager) });
    const operation = (name: keyof AlarmManager['operator']): Handler =>
      onceRestored((msg, reply) => {
        manager.operator[name](msg.payload);
        answer(reply);
      });

    return {
      commands: {
        // The state with which a device node answers `read` still carries that command.
        read: onceRestored((msg, reply) => (isState(msg.payload) ? manager.take(msg) : answer(reply))),
        acknowledge: operation('acknowledge'),
        silence: operation('silence'),
        shelve: operation('shelve'),
        unshelve: operation('unshelve'),
        remove: operation('remove'),
      },
      otherwise: onceRestored((msg) => manager.take(msg)),
    };
  };
  defineNode(RED, TYPE, start, { drains: true });
};

function warnOfStrayRules(host: Host, { settings }: AlarmManager): void {
  settings.rules.forEach((rule, index) => {
    if (fitsSomePoint(rule)) return;
    host.warn(
      `Rule ${index + 1} fits no device: none has a "${rule.point}" that can be ${rule.when}. Check it against a state message.`,
    );
  });
}
