import type { NodeAPI } from 'node-red';
import { OUTBOX_FORMAT } from '../src/sites/site-file';
import { Site, type SiteStatus } from '../src/sites/site';
import { label } from '../src/support/label';
import { isRecord } from '../src/support/typed-values';
import { DISK_FAILS, NO_BROKER, wireToBroker, type StatusLine } from './runtime/broker-node';
import { defineNode, type Start } from './runtime/define-node';
import type { Message } from './runtime/host';
import { identifyAt } from './runtime/identities';
import { membershipOf } from './runtime/membership';
import { nodeStores } from './runtime/node-stores';
import { outboxOwnership } from './runtime/ownership';
import { registerReceiver } from './runtime/receivers';
import { runningDevice } from './runtime/running';
import { stationBehind } from './runtime/stations';
import { reachOf } from './runtime/wires';

const TYPE = 'substation-site';

const LINKS = {
  noBroker: ['red', NO_BROKER, 'ring'],
  noCentre: ['yellow', label('no answer from the centre', 'центр не отвечает'), 'ring'],
  unconfirmed: ['yellow', label('the centre confirms nothing', 'центр не подтверждает приём')],
  confirmed: ['green', label('the centre answers', 'центр на связи')],
} satisfies Record<SiteStatus['link'], StatusLine>;

export = (RED: NodeAPI): void => {
  const openStore = nodeStores(RED, TYPE, OUTBOX_FORMAT);

  const start: Start = (host, onClose) => {
    const ownership = outboxOwnership(() => site.config.site);
    const site: Site = new Site(host.config, {
      store: openStore(host, onClose, ownership),
      identify: identifyAt(RED, host.node),
      isFeeding(id) {
        const sender = runningDevice(id)?.host.node ?? stationBehind(id)?.node;
        return sender !== undefined && reachOf(RED, sender, [1]).has(host.node.id);
      },
    });
    host.language = site.config.language;
    const take = wireToBroker(host, onClose, site, {
      output: 1,
      statusLine: () => statusLineOf(site.status),
      take: (msg) => {
        if (!site.hear(msg)) site.take(withMembership(msg));
      },
    });
    onClose(registerReceiver(host.node, site));
    return { commands: { read: take, readAll: take }, otherwise: take, alsoTakes: 'replies' };
  };
  defineNode(RED, TYPE, start, { drains: true });
};

/** So that a centre can join a station's bays to their devices. */
function withMembership(msg: Message): Message {
  const member = membershipOf(msg.deviceNode);
  return member && isRecord(msg.device) ? { ...msg, device: { ...msg.device, member } } : msg;
}

function statusLineOf({ link, waiting, isStorageFailing }: SiteStatus): StatusLine {
  const [fill, text, shape]: StatusLine = isStorageFailing ? ['red', DISK_FAILS] : LINKS[link];
  if (waiting === 0 || link === 'unconfirmed') return [fill, text, shape];
  return [fill, label(`${text['en-US']}, ${waiting} waiting`, `${text.ru}, в очереди: ${waiting}`), shape];
}
