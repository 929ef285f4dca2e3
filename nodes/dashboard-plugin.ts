// Stands between Dashboard's socket and the flows: serves the widgets' code, keeps a page from making other nodes
// send, and notes which page each request is from.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Node, NodeAPI } from 'node-red';
import { quote } from '../src/support/format';
import { isRecord } from '../src/support/typed-values';
import { DEPLOYS } from './runtime/deploys';
import type { Message } from './runtime/host';
import { placementsIn } from './runtime/node-places';
import { isFromBrowser } from './screen/page-requests';
import { PageSocket, type Connection } from './screen/page-socket';
import { CODE_EVENT, holdsCode, widgetOf } from './screen/stub';

type Base = Node & { ui?: { widgets: ReadonlyMap<string, Widget> } };

interface Widget {
  readonly props: { readonly format?: unknown };
}

/** These only ask a screen node or a log node. The demo's buttons send messages of their own. */
const ASKING: readonly unknown[] = ['overview', 'alarms', 'log'];

export = (RED: NodeAPI): void => {
  const code = readFileSync(join(__dirname, '../../resources/widgets.js'), 'utf8');

  let known: { hasScreen: boolean; bases: string[] } | undefined;
  DEPLOYS.watch(RED);
  DEPLOYS.changed.listen(() => (known = undefined));
  function flows(): NonNullable<typeof known> {
    if (known && !DEPLOYS.isUnderWay) return known;
    const all = [...placementsIn(RED).values()];
    const bases = all.filter(({ type }) => type === 'ui-base').map(({ id }) => id);
    return (known = { hasScreen: all.some(({ type }) => type === 'substation-screen'), bases });
  }
  const findWidget = (id: string): Widget | undefined =>
    flows().bases.flatMap((base) => (RED.nodes.getNode(base) as Base | null)?.ui?.widgets.get(id) ?? [])[0];
  const isScreenWidget = (id: string): boolean => ASKING.includes(widgetOf(findWidget(id)?.props.format));

  /** Dashboard itself lets a page name any node, such as an Inject node that is wired to a relay. */
  function mayBeMadeToSend(connection: Connection, id: string): boolean {
    if (!flows().hasScreen || findWidget(id)) return true;
    const socket = PageSocket.of(connection);
    if (!socket.isReported && !DEPLOYS.isUnderWay)
      RED.log.warn(
        `A page at ${connection.handshake.address} tried to make node ${quote(id)} send. That node is no widget, so nothing was sent.`,
      );
    socket.isReported ||= !DEPLOYS.isUnderWay;
    return false;
  }

  /** Null in place of a message stops it. */
  const hooks = {
    onSend(connection: Connection, id: string, msg: unknown): unknown {
      if (!mayBeMadeToSend(connection, id)) return null;
      if (!isScreenWidget(id)) return msg;
      if (!isRecord(msg) || !isRecord(msg.request)) return null;
      const route = PageSocket.of(connection).routeTo(id);
      // `ui_update` would replace the template in every browser.
      return { ...msg, ui_update: undefined, request: { ...msg.request, route } };
    },
    onChange: (connection: Connection, id: string, msg: unknown): unknown =>
      mayBeMadeToSend(connection, id) && !isScreenWidget(id) ? msg : null,
    onAction: (_connection: Connection, id: string, msg: unknown): unknown =>
      isScreenWidget(id) ? null : msg,
    onLoad(connection: Connection, id: string, msg?: Message): Message | undefined {
      const socket = PageSocket.of(connection);
      const template = findWidget(id)?.props.format;
      if (!socket.hasCode && widgetOf(template) !== undefined && !holdsCode(template)) {
        socket.hasCode = true;
        connection.emit(CODE_EVENT, code);
      }
      // Dashboard would hand the last request to each page that opens.
      return msg && isFromBrowser(msg) ? undefined : msg;
    },
  };
  const plugin = { type: 'node-red-dashboard-2', hooks };
  RED.plugins.registerPlugin('node-red-contrib-substation-dashboard', plugin);
};
