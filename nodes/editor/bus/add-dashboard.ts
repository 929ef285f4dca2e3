// The dashboard's subflows and its page are taken from the example, so that they exist only once.
import { mapValues } from '../../../src/support/tree';
import { element } from '../common/dom';
import { plainText } from '../common/form-values';
import type { EditorNode } from '../common/red';
import { t } from '../common/text';
import { COLUMNS, type Draft, type FlowItem, type Placed } from './draft';

/** By id, because their names are translated. */
const SUBFLOWS = {
  overview: 'substation-overview-subflow',
  alarms: 'substation-alarms-subflow',
  log: 'substation-log-subflow',
};
type Part = keyof typeof SUBFLOWS;

/** Milliseconds. */
const LINK_SHOWN = 20_000;
/** Neither this path nor the page's name is the example's, so that the example can still be imported beside it. */
const PAGE_PATH = '/overview';

export const hasDashboard = (): boolean => RED.nodes.getType('ui-template') !== undefined;

export function configNodes(type: string): EditorNode[] {
  const found: EditorNode[] = [];
  RED.nodes.eachConfig((node) => {
    if (node.type === type) found.push(node);
  });
  return found;
}

function itemOf(example: readonly FlowItem[], test: (item: FlowItem) => boolean): FlowItem {
  const item = example.find(test);
  if (!item) throw new Error('The example 08-dashboard has been altered.');
  return item;
}

interface Wish {
  /** Where to add what is lacking. */
  readonly flow: string;
  readonly language: unknown;
  /** The instance of that type to use, if the flows have one. */
  readonly find: (type: string) => Placed | undefined;
}

/** Gives those of the three subflow instances that the flows have. */
export function findDashboard(
  example: readonly FlowItem[],
  find: Wish['find'],
): Partial<Record<Part, Placed>> {
  return mapValues(SUBFLOWS, (subflow) =>
    find(`subflow:${knownSubflow(itemOf(example, ({ id }) => id === subflow)) ?? subflow}`),
  );
}

/** Gives the three subflow instances. It adds only those that the flows lack. */
export function addDashboard(
  draft: Draft,
  example: readonly FlowItem[],
  { flow, language, find }: Wish,
): Record<Part, Placed> {
  const parts = mapValues(SUBFLOWS, (subflow) => {
    const original = itemOf(example, (item) => item.id === subflow);
    const type = `subflow:${subflowLike(original, draft, example)}`;
    return { original, type, known: find(type) };
  });
  let page = Object.values(parts)
    .map(({ known }) => known && pageOf(known))
    .find(Boolean);
  let row = 0;
  return mapValues(parts, ({ original, type, known }) => {
    if (known) return known;
    page ??= addPage(draft, example);
    const { env } = itemOf(example, (item) => item.type === `subflow:${original.id}`);
    const model = (env as EditorNode['env'])?.find((variable) => variable.name === 'GROUP')?.value;
    const group = draft.add({ ...itemOf(example, ({ id }) => id === model), id: RED.nodes.id(), page });
    return draft.place(type, [flow, COLUMNS.dashboard, row++], {
      env: [
        { name: 'GROUP', type: 'conf-type', value: group },
        { name: 'LANGUAGE', type: 'str', value: language },
      ],
    });
  });
}

function pageOf({ id }: Placed): string | undefined {
  const group = RED.nodes.node(id)?.env?.find(({ name }) => name === 'GROUP')?.value;
  return RED.nodes.node(plainText(RED.nodes.node(plainText(group))?.page))?.id;
}

function knownSubflow(original: FlowItem): string | undefined {
  let known: string | undefined;
  RED.nodes.eachSubflow(
    ({ id, name }) => void (known ??= name === original.name || id === original.id ? id : undefined),
  );
  return known;
}

/** The id of the editor's subflow of that name, which is added if there is none. */
function subflowLike(original: FlowItem, draft: Draft, example: readonly FlowItem[]): string {
  const known = knownSubflow(original);
  if (known) return known;
  for (const item of example)
    if (item === original || item.z === original.id) draft.add(structuredClone(item));
  return original.id;
}

/** A page of its own, in the Dashboard that is there. There can be only one. */
function addPage(draft: Draft, example: readonly FlowItem[]): string {
  const copyOf = (type: string): FlowItem => ({
    ...structuredClone(itemOf(example, (item) => item.type === type)),
    id: RED.nodes.id(),
  });
  const [ownBase, theme, page] = [copyOf('ui-base'), copyOf('ui-theme'), copyOf('ui-page')];
  const base = configNodes('ui-base')[0] ?? ownBase;
  if (base === ownBase) draft.add(ownBase);
  const pages = configNodes('ui-page');
  let [path, name] = [PAGE_PATH, t('scan.page')];
  for (let number = 2; pages.some((other) => other.path === path || other.name === name); number++)
    [path, name] = [`${PAGE_PATH}-${number}`, `${t('scan.page')} ${number}`];
  const themeId = configNodes('ui-theme').find((other) => other.name === theme.name)?.id ?? draft.add(theme);
  offerLinkAfterDeploy(
    page.id,
    `/${RED.settings.httpNodeRoot}/${String(base.path)}/${path}`.replace(/\/+/g, '/'),
  );
  return draft.add({ ...page, name, path, ui: base.id, theme: themeId, order: pages.length + 1 });
}

function offerLinkAfterDeploy(pageId: string, href: string): void {
  const offer = (): void => {
    RED.events.off('deploy', offer);
    const link = element('a', '', t('scan.openPage')).attr({ href, target: '_blank' });
    if (RED.nodes.node(pageId)) RED.notify(element('p').append(link), { timeout: LINK_SHOWN });
  };
  RED.events.on('deploy', offer);
}
