import type { NodeAPI } from 'node-red';
import { auditLine, type AuditEvent } from '../src/commands/audit';
import { readLinkConfig } from '../src/iec104/config';
import { Outstation } from '../src/iec104/outstation';
import { QUEUE_FORMAT } from '../src/iec104/queue-file';
import { label } from '../src/support/label';
import { levelsOf } from '../src/support/topic';
import { sitesLost } from './runtime/centres';
import { defineNode, type Handler, type Start } from './runtime/define-node';
import { dispatchControls } from './runtime/dispatch-controls';
import { surroundingsOf } from './runtime/identities';
import { nodeStores } from './runtime/node-stores';
import { queueOwnership } from './runtime/ownership';
import { watchOutstation } from './runtime/outstation-status';
import { registerOutstation } from './runtime/outstations';
import { onPoll } from './runtime/polls';
import { receiversOf, registerReceiver } from './runtime/receivers';

const TYPE = 'substation-iec104';
/** Without a name, an operator would see the topic. */
const NAME = label('IEC 104', 'МЭК 104');

export = (RED: NodeAPI): void => {
  const openStore = nodeStores(RED, TYPE, QUEUE_FORMAT);
  /** By node and point. An alarm must end under the topic that raised it, and a new port changes that. */
  const alarmTopics = new Map<string, string>();

  const start: Start = (host, onClose) => {
    const { node } = host;
    host.language = readLinkConfig(host.config).language;
    const ownership = queueOwnership(() => outstation);
    const outstation: Outstation = new Outstation(host.config, {
      ...surroundingsOf(RED, node),
      ...receiversOf(RED, node, [1]),
      store: openStore(host, onClose, ownership),
      controls: dispatchControls,
    });
    onClose(() => outstation.close());
    host.takeTopic(`iec104/${outstation.config.port}`);
    outstation.failures.listen((error) => host.raise(error));
    outstation.events.listen(({ payload, eventId }) => {
      host.log(payload.point.startsWith('audit.') ? auditLine(payload as AuditEvent) : `${payload.label}.`);
      const key = `${node.id} ${payload.point}`;
      const topic = alarmTopics.get(key) ?? `${host.topic}/${levelsOf(payload.point)}`;
      if (payload.active && payload.severity === 'alarm') alarmTopics.set(key, topic);
      else alarmTopics.delete(key);
      host.send(1, {
        topic,
        device: { ...host.ownTag(), name: node.name || NAME[host.language] },
        payload,
        eventId,
      });
    });

    let stage: 'loading' | 'running' | 'stopped' = 'loading';
    void outstation.restored.then(() => {
      if (stage === 'stopped') return;
      stage = 'running';
      outstation.listen();
    });
    onClose(() => void (stage = 'stopped'));
    onClose(registerReceiver(node, outstation));
    onClose(registerOutstation(node.id, outstation));
    onClose(onPoll(RED, node, (poll) => stage === 'running' && outstation.takePoll(poll)));
    onClose(sitesLost.listen((sites) => outstation.loseSites(sites)));
    onClose(watchOutstation(RED, host, outstation));

    const take: Handler = (msg) => outstation.restored.then(() => outstation.take(msg));
    return { commands: { read: take }, otherwise: take, alsoTakes: 'replies' };
  };
  defineNode(RED, TYPE, start, { drains: true });
};
