// Gives the dashboard's subflows of an earlier release the history that the example's have.
import { widgetOf } from '../../screen/stub';
import type { EditorNode } from '../common/red';
import { nextNodes } from '../common/wiring';
import type { Draft, FlowItem } from './draft';

const HISTORY = 'substation-history';
const COLUMN = 240;

/** Whether this is the widget of an overview's or a log's subflow that has no history node. */
export function lacksHistory({ format, z = '' }: EditorNode): boolean {
  const [input] = RED.nodes.subflow(z)?.in ?? [];
  return (
    ['overview', 'log'].includes(widgetOf(format) ?? '') &&
    !!input &&
    nextNodes(input).some(({ type }) => type === 'substation-screen') &&
    RED.nodes.filterNodes({ z, type: HISTORY }).length === 0
  );
}

export function addHistory(draft: Draft, example: readonly FlowItem[], { format, z = '' }: EditorNode): void {
  const source = example.find((item) => widgetOf(item.format) === widgetOf(format))?.z;
  const original = example.find((item) => item.z === source && item.type === HISTORY);
  const subflow = RED.nodes.subflow(z);
  const [input] = subflow?.in ?? [];
  if (!original || !subflow || !input) throw new Error('The example 08-dashboard has been altered.');

  const history = draft.place(HISTORY, [z, COLUMN, 0], { ...original, id: RED.nodes.id() });
  draft.wire(input, 1, history);
  const { env = [] } = subflow;
  const variables = ((example.find(({ id }) => id === source)?.env ?? []) as typeof env).filter(
    ({ name }) => name.startsWith('HISTORY_') && !env.some((own) => own.name === name),
  );
  if (variables.length === 0) return;
  draft.edit(subflow, { env: [...env, ...structuredClone(variables)] });
  if (subflow.status) return;
  // So that a full disk shows under the subflow's node.
  const status = draft.place('status', [z, COLUMN, 1], { scope: [history.id] });
  const port = { id: RED.nodes.id(), type: 'subflow', direction: 'status', z, x: 2 * COLUMN, y: status.y };
  draft.edit(subflow, { status: port });
  draft.wire(status, 1, port);
}
