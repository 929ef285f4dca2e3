// The second release kept the widgets' whole code in the flow, where no fix reaches it. Later subflows had no history.
import { holdsCode, stubOf, widgetOf } from '../screen/stub';
import { addHistory, lacksHistory } from './bus/add-history';
import { Draft, isLocked } from './bus/draft';
import { fetchExample } from './bus/example';
import { element } from './common/dom';
import type { EditorNode } from './common/red';
import { t } from './common/text';

/** What only this file uses of the editor's API. */
interface Editor {
  notify(content: JQuery, options: object): { close(): void };
}

const editor = RED as unknown as Editor;
let offer: { close(): void } | undefined;
let timer = 0;

/** A locked flow cannot be edited. */
const outdated = (): EditorNode[] =>
  RED.nodes
    .filterNodes({ type: 'ui-template' })
    .filter((node) => (holdsCode(node.format) || lacksHistory(node)) && !isLocked(node.z ?? ''));

async function update(): Promise<void> {
  offer?.close();
  const example = await fetchExample();
  const [draft, widgets] = [new Draft(), outdated()];
  if (widgets.length === 0) return;
  for (const node of widgets) {
    if (holdsCode(node.format)) draft.edit(node, { format: stubOf(widgetOf(node.format) ?? '') });
    if (lacksHistory(node)) addHistory(draft, example, node);
  }
  draft.commit({ reveals: false });
  RED.notify(element('p', '', t('update.done')), 'success');
}

function offerUpdate(): void {
  offer?.close();
  const widgets = outdated();
  if (widgets.length === 0 || !RED.user.hasPermission('flows.write')) return;
  const reasons = [
    widgets.some(({ format }) => holdsCode(format)) && t('update.offer'),
    widgets.some(lacksHistory) && t('update.history'),
  ];
  const fail = (): unknown => RED.notify(element('p', '', t('update.failed')), 'error');
  const buttons = [
    { text: t('update.later'), click: () => offer?.close() },
    { text: t('update.now'), class: 'primary', click: () => void update().catch(fail) },
  ];
  const text = element('p', '', reasons.filter(Boolean).join(' '));
  offer = editor.notify(text, { type: 'warning', fixed: true, buttons });
}

/** Loading the flows and importing some both add nodes, many at once. */
function onNodeAdded({ format }: EditorNode): void {
  if (widgetOf(format) === undefined) return;
  clearTimeout(timer);
  timer = window.setTimeout(offerUpdate);
}

export const watchForOldWidgets = (): void => RED.events.on('nodes:add', onNodeAdded);
export const stopWatchingForOldWidgets = (): void => RED.events.off('nodes:add', onNodeAdded);
