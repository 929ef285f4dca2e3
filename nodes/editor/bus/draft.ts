import { mapValues } from '../../../src/support/tree';
import type { EditorNode, HistoryEvent, Wire } from '../common/red';
import { nextNodes } from '../common/wiring';

/** A node as a flow file has it. */
export interface FlowItem {
  readonly id: string;
  readonly type: string;
  readonly [property: string]: unknown;
}

/** A node that is on a flow, or is about to be. */
export type Placed = Pick<EditorNode, 'id' | 'type' | 'z'>;

/** On the canvas's grid. */
export const COLUMNS = {
  devices: 160,
  junctions: 400,
  linksOut: 460,
  alarms: 520,
  dashboard: 760,
};
/** A row leaves room for three outputs and a status. */
const ROW = 80;

export const isLocked = (flow: string): boolean =>
  (RED.nodes.workspace(flow) ?? RED.nodes.subflow(flow) ?? { locked: true }).locked === true;

/** Nodes and wires that go into the flows together, as one step of the undo history. */
export class Draft {
  readonly #items: FlowItem[] = [];
  readonly #wires = new Map<string, [from: string, output: number, to: string]>();
  /** By source, output and the flow that it leads to. */
  readonly #linksIn = new Map<string, Placed>();
  readonly #edits: [EditorNode, changes: Readonly<Record<string, unknown>>][] = [];
  readonly #afterwards: (() => void)[] = [];
  readonly #linkName: string;

  /** @param linkName of the link nodes that lead to another flow */
  constructor(linkName = '') {
    this.#linkName = linkName;
  }

  /** The flows that it changes. */
  get flows(): string[] {
    const items = [...this.#items, ...this.#edits.map(([node]) => node)];
    return [
      ...new Set(items.flatMap(({ z }) => (typeof z === 'string' && z && !this.has({ id: z }) ? z : []))),
    ];
  }

  has({ id }: Pick<Placed, 'id'>): boolean {
    return this.#items.some((item) => item.id === id);
  }

  /** Adds a node with the defaults of a new one. Rows count from below what the flow has. */
  place(
    type: string,
    [z, x, row]: readonly [flow: string, x: number, row: number],
    properties: object = {},
  ): Placed & { y: number } {
    const defaults = mapValues(RED.nodes.getType(type)?.defaults ?? {}, ({ value }) =>
      structuredClone(value),
    );
    const others = [...RED.nodes.filterNodes({ z }), ...RED.nodes.junctions(z)];
    const y = ROW * (row + 1) + Math.max(0, ...others.map((node) => Number(node.y)));
    const item = { ...defaults, id: RED.nodes.id(), ...properties, z, x, y, wires: [], type };
    this.add(item);
    return item;
  }

  add(item: FlowItem): string {
    this.#items.push(item);
    return item.id;
  }

  /** Changes a node that the flows have. */
  edit(node: EditorNode, changes: Readonly<Record<string, unknown>>): void {
    this.#edits.push([node, changes]);
  }

  afterCommit(action: () => void): void {
    this.#afterwards.push(action);
  }

  /**
   * To another flow it goes through a pair of link nodes.
   * @param output counted from 1
   */
  wire(from: Placed, output: number, to: Placed): void {
    const [source, port] = from.z === to.z ? [from, output] : [this.#linkIn(from, output, to.z ?? ''), 1];
    this.#wires.set([source.id, port, to.id].join(), [source.id, port, to.id]);
  }

  /** Gives how many nodes have come onto the canvas. */
  commit({ reveals = true } = {}): number {
    if (this.#items.length + this.#wires.size + this.#edits.length === 0) return 0;
    const [dirty, flows] = [RED.nodes.dirty(), this.flows];
    // While a subflow's tab is open, Node-RED cannot import a subflow together with its instances.
    const definitions = this.#items.filter(
      ({ type, z }) => type === 'subflow' || (typeof z === 'string' && this.has({ id: z })),
    );
    const imports = [definitions, this.#items.filter((item) => !definitions.includes(item))].flatMap(
      (items) => RED.nodes.import(items, { markChanged: true, reimport: true }) ?? [],
    );
    const nodes = imports.flatMap((one) => one.nodes);
    const junctions = imports.flatMap((one) => one.junctions);
    const subflows = imports.flatMap((one) => one.subflows);
    const edits = this.#edits.map(([node, changes]) => change(node, changes));
    const ports = flows
      .flatMap((id) => RED.nodes.subflow(id) ?? [])
      .flatMap((one) => [...one.in, one.status]);
    const nodeOf = (id: string): EditorNode | undefined =>
      RED.nodes.junction(id) ?? RED.nodes.node(id) ?? ports.find((port) => port?.id === id);
    const links = [...this.#wires.values()].flatMap(([from, output, to]): Wire[] => {
      const [source, target] = [nodeOf(from), nodeOf(to)];
      if (!source || !target || nextNodes(source, output).includes(target)) return [];
      return [{ source, sourcePort: output - 1, target }];
    });
    for (const link of links) RED.nodes.addLink(link);
    // A redo restores only the wires that the step lists, also inside a subflow.
    links.push(...imports.flatMap((one) => one.links));
    const events: HistoryEvent[] = [
      { t: 'add', nodes: nodes.map(({ id }) => id), junctions, subflows, links, dirty },
      ...edits,
    ];
    RED.history.push({ t: 'multi', events, dirty });
    RED.nodes.dirty(true);
    RED.view.redraw(true);
    const placed = nodes.filter(({ z = '' }) => flows.includes(z));
    if (reveals && placed[0]) RED.view.reveal(placed[0].id, false);
    for (const action of this.#afterwards) action();
    return placed.length;
  }

  #linkIn(from: Placed, output: number, flow: string): Placed {
    const key = [from.id, output, flow].join();
    const known = this.#linksIn.get(key);
    if (known) return known;
    const [outId, inId, row] = [RED.nodes.id(), RED.nodes.id(), 2 * this.#linksIn.size];
    const name = this.#linkName;
    const linkOut = this.place('link out', [from.z ?? '', COLUMNS.linksOut, row], {
      name,
      id: outId,
      links: [inId],
    });
    const linkIn = this.place('link in', [flow, COLUMNS.devices, row], { name, id: inId, links: [outId] });
    this.wire(from, output, linkOut);
    this.#linksIn.set(key, linkIn);
    return linkIn;
  }
}

/** Gives the step that takes it back. */
function change(node: EditorNode, changes: Readonly<Record<string, unknown>>): HistoryEvent {
  const before = { changes: mapValues(changes, (_value, name) => node[name]), changed: node.changed };
  Object.assign(node, changes, { changed: true, dirty: true });
  for (const [name, value] of Object.entries(changes))
    if (node._def.defaults[name]?.type) RED.nodes.node(String(value))?.users?.push(node);
  RED.events.emit(node.type === 'subflow' ? 'subflows:change' : 'nodes:change', node);
  return { t: 'edit', node, ...before, dirty: true };
}
