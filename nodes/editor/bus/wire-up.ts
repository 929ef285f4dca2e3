// A substation has one alarm list and one page. Found devices join them the way that its other devices do.
import { instancesAround } from '../common/instances';
import { isDeviceNode } from '../common/line-devices';
import type { EditorNode } from '../common/red';
import { isEnabled, nextNodes, reachOf } from '../common/wiring';
import { addDashboard, findDashboard } from './add-dashboard';
import { COLUMNS, type Draft, type FlowItem, type Placed } from './draft';

const LIST = 'substation-alarms';
/** A device's outputs. */
const [STATES, EVENTS] = [1, 2];

export interface Devices {
  /** Where the new ones are. */
  readonly flow: string;
  readonly fresh: readonly Placed[];
  /** Those that were found and have a node already. */
  readonly known: readonly EditorNode[];
  /** All that the bus has on the flows. */
  readonly onBus: readonly EditorNode[];
}

/** An alarm list, or an instance of a subflow whose input leads to one. */
function isList({ type }: Placed): boolean {
  if (!type.startsWith('subflow:')) return type === LIST;
  const [input] = RED.nodes.subflow(type.slice('subflow:'.length))?.in ?? [];
  return !!input && [...reachOf(input, undefined, (node) => !isDeviceNode(node))].some(isList);
}

/** Its own outputs are out of reach, so no new widget can be wired to it. */
export const isInSubflow = (list: Placed): boolean => list.type !== LIST;

const allLists = (): EditorNode[] => RED.nodes.filterNodes({}).filter(isList);

/** What passes through an alarm list or a device comes out as something else. */
const passesOn = (node: EditorNode): boolean => !isList(node) && !isDeviceNode(node);
const reaches = (source: Placed, target: Placed, output = 1): boolean =>
  [...reachOf(source as EditorNode, output, passesOn)].some(({ id }) => id === target.id);

/** No link leaves a subflow. */
export const canWire = ({ z = '' }: Placed, flow: string): boolean =>
  z === flow || (!!RED.nodes.workspace(z) && !!RED.nodes.workspace(flow));

/** The nodes that a wire from this flow can lead to, those on it first. */
function within(flow: string, candidates: readonly EditorNode[]): EditorNode[] {
  const nodes = candidates.filter((node) => canWire(node, flow));
  return [
    ...nodes.filter(({ z, d }) => z === flow && !d),
    ...nodes.filter((node) => node.z !== flow && isEnabled(node)),
  ];
}

/** The list that the bus's devices are wired to, or else the nearest. */
export function alarmListFor({ flow, onBus }: Pick<Devices, 'flow' | 'onBus'>): EditorNode | undefined {
  const reached = new Set(onBus.flatMap((node) => [...reachOf(node, undefined, passesOn)]));
  const lists = within(flow, allLists());
  return lists.find((list) => reached.has(list)) ?? lists.find((list) => !isInSubflow(list)) ?? lists[0];
}

/** Whether a new list in this subflow would be a second one: beside that of the flows, or in each instance. */
export function needsOuterList(devices: Pick<Devices, 'flow' | 'onBus'>): boolean {
  if (!RED.nodes.subflow(devices.flow) || alarmListFor(devices)) return false;
  return instancesAround({ z: devices.flow }).length > 1 || allLists().some(isEnabled);
}

/** Adds only what the flows lack. What they have stays wired as its owner left it. */
export function wireUp(
  draft: Draft,
  devices: Devices,
  example: readonly FlowItem[] | undefined,
  language: unknown,
): void {
  const list = alarmListFor(devices) ?? draft.place(LIST, [devices.flow, COLUMNS.alarms, 1], { language });
  const { z: flow = '' } = list;
  const find = (type: string): EditorNode | undefined =>
    widgetOf(list, within(flow, RED.nodes.filterNodes({ type })));
  const page =
    example && !isInSubflow(list) ? addDashboard(draft, example, { flow, language, find }) : undefined;
  if (page) {
    for (const [output, widget] of [
      [1, page.overview],
      [1, page.alarms],
      [2, page.log],
    ] as const)
      if (draft.has(list) || draft.has(widget)) draft.wire(list, output, widget);
  }
  const { overview, log } = page ?? (example ? findDashboard(example, find) : {});
  wireOutput(draft, devices, STATES, [list, ...(overview ? [overview] : [])]);
  wireOutput(draft, devices, EVENTS, [list, ...(log ? [log] : [])]);
}

/** The one that shows this list, or else one that shows no other. */
function widgetOf(list: Placed, widgets: readonly EditorNode[]): EditorNode | undefined {
  const shows = (source: Placed, widget: EditorNode): boolean =>
    reachOf(source as EditorNode, undefined, passesOn).has(widget);
  const lists = allLists().filter(isEnabled);
  return (
    widgets.find((widget) => shows(list, widget)) ??
    widgets.find((widget) => widget.z === list.z || !lists.some((other) => shows(other, widget)))
  );
}

/** @param targets the alarm list first */
function wireOutput(
  draft: Draft,
  devices: Devices,
  output: number,
  targets: readonly [Placed, ...Placed[]],
): void {
  const { flow, fresh, known, onBus } = devices;
  const [list] = targets;
  // Node-RED draws no sign of what a junction carries, so that is told by what feeds it.
  const junctionsOf = (device: EditorNode): EditorNode[] =>
    nextNodes(device, output).filter((node) => node.type === 'junction' && reaches(node, list));
  const listed = RED.nodes
    .filterNodes({})
    .filter((node) => isDeviceNode(node) && canWire(node, flow) && reaches(node, list, output));
  const candidates = [...onBus.filter(isDeviceNode), ...listed].flatMap(junctionsOf);
  const shared = candidates.find(({ z }) => z === flow) ?? candidates.find(({ z }) => z === list.z);

  /** Where a target that is new takes these messages from. */
  const outlets = new Map<Placed, number>();
  for (const device of [...known, ...listed]) {
    const [junction] = junctionsOf(device);
    outlets.set(junction ?? device, junction ? 1 : output);
  }
  if (fresh.length > 0) {
    const entry =
      shared?.z === flow ? shared : draft.place('junction', [flow, COLUMNS.junctions, 2 * (output - 1)]);
    for (const device of fresh) draft.wire(device, output, entry);
    if (shared && entry !== shared) draft.wire(entry, 1, shared);
    outlets.set(shared ?? entry, 1);
    for (const target of targets.filter((one) => !draft.has(one) && !(shared && reaches(shared, one)))) {
      if (entry !== shared) draft.wire(entry, 1, target);
      else for (const device of fresh) draft.wire(device, output, target);
    }
  }
  for (const [outlet, port] of outlets) {
    // Otherwise the messages would come twice.
    const feedsAnother = [...outlets.keys()].some(
      (other) => other.type === 'junction' && reaches(outlet, other, port),
    );
    if (!feedsAnother) for (const target of targets) if (draft.has(target)) draft.wire(outlet, port, target);
  }
}
