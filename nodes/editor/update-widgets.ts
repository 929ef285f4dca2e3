// The second release kept the widgets' whole code in the flow, where no fix reaches it.
import { holdsCode, stubOf, widgetOf } from '../screen/stub';
import { element } from './common/dom';
import type { EditorNode } from './common/red';
import { t } from './common/text';

interface Template extends EditorNode {
  format: string;
  changed: boolean;
  dirty: boolean;
}

/** What only this file uses of the editor's API. */
interface Editor {
  notify(content: JQuery, options: object): { close(): void };
  history: { push(event: object): void };
}

const editor = RED as unknown as Editor;
let offer: { close(): void } | undefined;
let timer = 0;

/** A locked flow cannot be edited. */
const outdated = (): Template[] =>
  (RED.nodes.filterNodes({ type: 'ui-template' }) as Template[]).filter(
    ({ format, z = '' }) => holdsCode(format) && !RED.nodes.workspace(z)?.locked,
  );

function update(): void {
  offer?.close();
  const dirty = RED.nodes.dirty();
  const events = outdated().map((node) => {
    const event = { t: 'edit', node, changes: { format: node.format }, changed: node.changed, dirty };
    Object.assign(node, { format: stubOf(widgetOf(node.format) ?? ''), changed: true, dirty: true });
    RED.events.emit('nodes:change', node);
    return event;
  });
  if (events.length === 0) return;
  editor.history.push({ t: 'multi', events, dirty });
  RED.nodes.dirty(true);
  RED.view.redraw(true);
  RED.notify(element('p', '', t('update.done')), 'success');
}

function offerUpdate(): void {
  offer?.close();
  if (outdated().length === 0 || !RED.user.hasPermission('flows.write')) return;
  const buttons = [
    { text: t('update.later'), click: () => offer?.close() },
    { text: t('update.now'), class: 'primary', click: update },
  ];
  offer = editor.notify(element('p', '', t('update.offer')), { type: 'warning', fixed: true, buttons });
}

/** Loading the flows and importing some both add nodes, many at once. */
function onNodeAdded({ format }: EditorNode): void {
  if (!holdsCode(format)) return;
  clearTimeout(timer);
  timer = window.setTimeout(offerUpdate);
}

export const watchForOldWidgets = (): void => RED.events.on('nodes:add', onNodeAdded);
export const stopWatchingForOldWidgets = (): void => RED.events.off('nodes:add', onNodeAdded);
