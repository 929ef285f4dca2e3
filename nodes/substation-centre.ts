import type { NodeAPI } from 'node-red';
import { Centre, type CentreStatus } from '../src/sites/centre';
import { readCentreConfig } from '../src/sites/config';
import { LEDGER_FORMAT } from '../src/sites/ledger';
import { label } from '../src/support/label';
import { DISK_FAILS, NO_BROKER, wireToBroker, type StatusLine } from './runtime/broker-node';
import { registerCentre } from './runtime/centres';
import { defineNode, type Handler, type Start } from './runtime/define-node';
import { resolveFilePath } from './runtime/file-paths';
import { nodeStores } from './runtime/node-stores';
import { LEDGER_OWNERSHIP } from './runtime/ownership';
import { receiversOf } from './runtime/receivers';

const TYPE = 'substation-centre';
const OUTPUT = { messages: 1, records: 2, broker: 3 } as const;

export = (RED: NodeAPI): void => {
  const openStore = nodeStores(RED, TYPE, LEDGER_FORMAT, 'sender');

  const start: Start = (host, onClose) => {
    const config = readCentreConfig(host.config);
    const directory = resolveFilePath(RED, host.config, config.directory);
    const receivers = receiversOf(RED, host.node, [OUTPUT.messages, OUTPUT.records]);
    const store = openStore(host, onClose, LEDGER_OWNERSHIP);
    const centre = new Centre({ ...config, directory }, { store, ...receivers });
    host.language = config.language;
    onClose(registerCentre(host.node.id, centre));
    const own = { model: null, unit: null, name: '', simulated: false };
    centre.messages.listen((message) =>
      host.send(OUTPUT.messages, { ...message, device: message.device ?? own }),
    );
    centre.records.listen((filed) => host.send(OUTPUT.records, { ...filed, record: filed.payload }));

    const forget: Handler = (msg) => centre.restored.then(() => centre.forget(msg.payload));
    const hear = wireToBroker(host, onClose, centre, {
      output: OUTPUT.broker,
      statusLine: () => statusLineOf(centre.status),
      take: (msg) => centre.hear(msg),
    });
    return { commands: { forget }, otherwise: hear };
  };
  defineNode(RED, TYPE, start, { drains: true });
};

function statusLineOf({
  isConnected,
  online,
  offline,
  isOverloaded,
  isStorageFailing,
}: CentreStatus): StatusLine {
  if (!isConnected) return ['red', NO_BROKER, 'ring'];
  if (isStorageFailing) return ['red', DISK_FAILS];
  if (isOverloaded) return ['red', label('overloaded', 'перегрузка')];
  const all = online + offline;
  const text = label(`${online} of ${all} sites online`, `объектов на связи: ${online} из ${all}`);
  return [offline === 0 && online > 0 ? 'green' : 'yellow', text];
}
