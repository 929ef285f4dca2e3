import type { NodeAPI } from 'node-red';
import { Escalation } from '../src/notify/escalation';
import { NOTIFY_FORMAT } from '../src/notify/memory';
import { SubstationError } from '../src/support/errors';
import { en, label } from '../src/support/label';
import { valueAt } from '../src/support/tree';
import { readText } from '../src/support/typed-values';
import { askerOf } from './runtime/asking';
import { defineNode, type Handler, type Reply, type Start } from './runtime/define-node';
import { DEPLOYS } from './runtime/deploys';
import { listsFeeding, stationOfLists, viewOfList } from './runtime/feeding-lists';
import type { Host, Message } from './runtime/host';
import { nodeStores } from './runtime/node-stores';
import { notifyOwnership } from './runtime/ownership';
import { registerReceiver } from './runtime/receivers';
import type { RunningList } from './runtime/running';
import { reachOf } from './runtime/wires';

const TYPE = 'substation-notify';
const OUTPUT = { messages: 1, acknowledge: 2 } as const;

export = (RED: NodeAPI): void => {
  const openStore = nodeStores(RED, TYPE, NOTIFY_FORMAT);

  const start: Start = (host, onClose) => {
    const { node } = host;
    const lists = (): RunningList[] => listsFeeding(RED, node);
    const escalation = new Escalation(host.config, {
      store: openStore(host, onClose, notifyOwnership(RED, node)),
      lists: () => lists().flatMap((list) => (list.isRestored ? viewOfList(RED, list, node) : [])),
      isReady: () => !DEPLOYS.holdsUp(RED, node) && lists().every(({ isRestored }) => isRestored),
    });
    onClose(() => escalation.close());
    onClose(registerReceiver(node, escalation));
    host.topic = 'notify';
    escalation.problems.listen((error) => host.raise(error));
    escalation.messages.listen(({ to, subject, text, details, alarms, code }) => {
      const device = host.ownTag(alarms.some(({ simulated }) => simulated));
      host.send(OUTPUT.messages, { to, topic: subject, payload: text, details, alarms, code, device });
    });
    const review = (): void => {
      const [list] = lists();
      host.language = escalation.language = list?.manager.config.language ?? escalation.language;
      showStatus(host, escalation, list !== undefined, reachOf(RED, node, [OUTPUT.messages]).size > 0);
    };
    onClose(escalation.reviewed.listen(review));

    const onceRestored =
      (handle: (msg: Message, reply: Reply) => void): Handler =>
      (msg, reply) =>
        escalation.restored.then(() => handle(msg, reply));
    return {
      commands: {
        reply: onceRestored((msg, reply) => {
          const { alarms: payload, user } = escalation.reply(msg);
          reply(OUTPUT.acknowledge, { command: 'acknowledge', payload, user, device: host.ownTag() });
        }),
        failed: onceRestored((msg) => {
          // A Catch node that watches the whole flow brings the error below back.
          if (valueAt(msg.error, ['source', 'id']) === node.id) return;
          const to = String(escalation.fail(msg as object));
          const cause = readText(valueAt(msg.error, ['message'])) ?? '?';
          const text = en`A message to ${to} was not sent: ${cause}. Check the node that sends it.`
            .ru`Сообщение для ${to} не отправлено: ${cause}. Проверьте узел, который его отправляет.`;
          host.raise(new SubstationError('LINK_DOWN', text));
        }),
        test: onceRestored((msg) => {
          review();
          const recipients = escalation.test(stationOfLists(lists()));
          askerOf(msg)?.resolve(recipients.map(String));
        }),
      },
      otherwise: onceRestored((msg) => escalation.take(msg)),
      alsoTakes: 'replies',
    };
  };
  defineNode(RED, TYPE, start, { drains: true });
};

function showStatus(host: Host, { summary }: Escalation, isFed: boolean, isWired: boolean): void {
  const { waiting, held, failed, isSaved } = summary;
  const names = failed.join(', ');
  if (names) host.status('red', en`not sent to ${names}`.ru`не отправлено: ${names}`);
  else if (isSaved === false) host.status('red', label('cannot write to the disk', 'нет записи на диск'));
  else if (!isFed) host.status('grey', label('no alarm list', 'нет списка сигналов'), 'ring');
  else if (!isWired) host.status('yellow', label('output 1 is not wired', 'выход 1 не подключён'), 'ring');
  else if (held > 0) host.status('yellow', en`${held} held back`.ru`задержано: ${held}`);
  else if (waiting > 0) host.status('yellow', en`${waiting} unacknowledged`.ru`не квитировано: ${waiting}`);
  else if (isSaved) host.status('green', label('ready', 'готов'));
}
