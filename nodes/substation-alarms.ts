import type { NodeAPI } from 'node-red';
import { fitsSomePoint } from '../src/alarms/catalog';
import { AlarmKeeper } from '../src/alarms/keeper';
import { ALARM_FORMAT } from '../src/alarms/saved-alarms';
import { AlarmManager } from '../src/index';
import { recognise } from '../src/live/message';
import { systemClock } from '../src/support/clock';
import { en } from '../src/support/label';
import { valueAt } from '../src/support/tree';
import { userOf } from '../src/support/user';
import { OUTPUT, publishAlarms } from './runtime/alarm-outputs';
import { defineNode, type Handler, type Reply, type Start } from './runtime/define-node';
import type { Host, Message } from './runtime/host';
import { recallIdsFrom, surroundingsOf } from './runtime/identities';
import { nodeStores } from './runtime/node-stores';
import { listOwnership } from './runtime/ownership';
import { deviceNodesBeside, onPoll } from './runtime/polls';
import { receiversOf, registerReceiver } from './runtime/receivers';

const TYPE = 'substation-alarms';

export = (RED: NodeAPI): void => {
  const openStore = nodeStores(RED, TYPE, ALARM_FORMAT, 'list');

  const start: Start = (host, onClose) => {
    const manager = new AlarmManager(host.config, { ...surroundingsOf(RED, host.node), deviceNodesBeside });
    host.language = manager.config.language;
    host.takeTopic('alarms');
    warnOfStrayRules(host, manager);
    const receivers = receiversOf(RED, host.node, [OUTPUT.transitions]);
    const store = openStore(host, onClose, listOwnership(RED, host.node));
    const keeper = new AlarmKeeper(manager, store, systemClock, receivers);
    recallIdsFrom(keeper.restored);
    keeper.problems.listen((error) => host.raise(error));
    onClose(publishAlarms(host, manager, keeper));
    onClose(() => keeper.close());
    onClose(registerReceiver(host.node, keeper));
    onClose(onPoll(RED, host.node, (poll) => keeper.isRestored && manager.takePoll(poll)));

    const onceRestored =
      (handle: (msg: Message, reply: Reply) => void): Handler =>
      (msg, reply) =>
        keeper.restored.then(() => handle(msg, reply));
    const answer = (reply: Reply): void =>
      reply(OUTPUT.list, { payload: manager.alarms, device: host.ownTag(manager.isSimulated) });
    const operation = (name: keyof AlarmManager['operator']): Handler =>
      onceRestored((msg, reply) => {
        // A relay's own answer to `acknowledge` names no alarm.
        if (name === 'acknowledge' && valueAt(msg.payload, ['accepted']) === true) return;
        manager.operate(name, msg.payload, userOf(msg));
        answer(reply);
      });

    return {
      commands: {
        // The state with which a device node answers `read` still carries that command.
        read: onceRestored((msg, reply) =>
          recognise(msg)?.kind === 'state' ? manager.take(msg) : answer(reply),
        ),
        acknowledge: operation('acknowledge'),
        silence: operation('silence'),
        shelve: operation('shelve'),
        unshelve: operation('unshelve'),
        remove: operation('remove'),
      },
      otherwise: onceRestored((msg) => manager.take(msg)),
      alsoTakes: 'replies',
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
