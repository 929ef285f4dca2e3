import type { NodeAPI } from 'node-red';
import { fitsSomePoint } from '../src/alarms/catalog';
import { AlarmKeeper } from '../src/alarms/keeper';
import { isState } from '../src/alarms/messages';
import { SAVED_ALARMS } from '../src/alarms/saved-alarms';
import { AlarmManager } from '../src/index';
import { systemClock } from '../src/support/clock';
import { en, label } from '../src/support/label';
import { userOf } from '../src/support/user';
import { OUTPUT, publishAlarms, tagOf } from './runtime/alarm-outputs';
import { defineNode, type Handler, type Reply, type Start } from './runtime/define-node';
import { deviceNodesBeside, isRunning, overhearPolls } from './runtime/device-news';
import type { Host, Message } from './runtime/host';
import { nodeStores } from './runtime/node-stores';

const TYPE = 'substation-alarms';

export = (RED: NodeAPI): void => {
  const openStore = nodeStores(RED, TYPE, SAVED_ALARMS);

  const start: Start = (host, onClose) => {
    const manager = new AlarmManager(host.config, { isRunning, deviceNodesBeside });
    host.language = manager.config.language;
    host.topic =
      host.properties.optionalText('topic', label('a topic, or leave it blank', 'тема или пустое поле')) ??
      'alarms';
    warnOfStrayRules(host, manager);
    const keeper = new AlarmKeeper(manager, openStore(host, onClose), systemClock);
    keeper.problems.listen((error) => host.raise(error));
    onClose(publishAlarms(host, manager, keeper));
    onClose(() => keeper.close());
    let isRestored = false;
    void keeper.restored.then(() => (isRestored = true));
    onClose(overhearPolls(host.node, (news) => isRestored && manager.overhear(news)));

    const onceRestored =
      (handle: (msg: Message, reply: Reply) => void): Handler =>
      (msg, reply) =>
        keeper.restored.then(() => handle(msg, reply));
    const answer = (reply: Reply): void =>
      reply(OUTPUT.list, { payload: manager.alarms, device: tagOf(host, manager) });
    const operation = (name: keyof AlarmManager['operator']): Handler =>
      onceRestored((msg, reply) => {
        manager.operate(name, msg.payload, userOf(msg));
        answer(reply);
      });

    return {
      commands: {
        // The state with which a device node answers `read` still carries that command.
        read: onceRestored((msg, reply) => (isState(msg.payload) ? manager.take(msg) : answer(reply))),
        // So does a journal node's answer to `readAll`.
        readAll: onceRestored((msg) => manager.take(msg)),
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

function warnOfStrayRules(host: Host, { config }: AlarmManager): void {
  config.rules.forEach((rule, index) => {
    if (fitsSomePoint(rule)) return;
    host.warn(
      en`Rule ${index + 1} fits no device: none has a "${rule.point}" that can be ${rule.when}. Check it against a state message.`
        .ru`Правило ${index + 1} не подходит ни к одному устройству: нигде нет точки "${rule.point}", для которой возможно условие ${rule.when}. Сверьте его с сообщением о состоянии.`,
    );
  });
}
