import { mapValues } from '../../../src/support/tree';
import type { EditorNode, Wire } from '../common/red';

/** A node as a flow file has it. */
export interface FlowItem {
  readonly id: string;
  readonly type: string;
  readonly [property: string]: unknown;
}

/** A row leaves room for three outputs and a status. */
const ROW = 80;

/** Nodes and wires that go into a flow together, as one step of the undo history. */
export class Draft {
  readonly #flow: string;
  readonly #top: number;
  readonly #items: FlowItem[] = [];
  readonly #wires: [from: string, output: number, to: string][] = [];

  constructor(flow: string) {
    this.#flow = flow;
    this.#top = ROW + Math.max(0, ...RED.nodes.filterNodes({ z: flow }).map((node) => Number(node.y)));
  }

  /** The id of such a node that the flow has already. */
  find(type: string): string | undefined {
    return RED.nodes.filterNodes({ z: this.#flow, type }).find((node) => !node.d)?.id;
  }

  /** Adds a node with the defaults of a new one, and gives its id. */
  place(type: string, [x, row]: readonly [x: number, row: number], properties: object = {}): string {
    const defaults = mapValues(RED.nodes.getType(type)?.defaults ?? {}, ({ value }) =>
      structuredClone(value),
    );
    const place = { z: this.#flow, x, y: this.#top + ROW * row, wires: [] };
    return this.add({ ...defaults, ...properties, ...place, id: RED.nodes.id(), type });
  }

  add(item: FlowItem): string {
    this.#items.push(item);
    return item.id;
  }

  /** @param output counted from 1 */
  wire(from: string, output: number, to: string): this {
    this.#wires.push([from, output, to]);
    return this;
  }

  /** Gives how many nodes have come onto the canvas. */
  commit(): number {
    if (this.#items.length === 0) return 0;
    const dirty = RED.nodes.dirty();
    const { nodes, junctions, subflows } = RED.nodes.import(this.#items, { markChanged: true });
    const nodeOf = (id: string): EditorNode | undefined =>
      junctions.find((other) => other.id === id) ?? RED.nodes.node(id);
    const isNew = (id: string): boolean => this.#items.some((item) => item.id === id);
    const links = this.#wires.flatMap(([from, output, to]): Wire[] => {
      const [source, target] = [nodeOf(from), nodeOf(to)];
      // What the flow had stays wired as its owner left it.
      return source && target && (isNew(from) || isNew(to))
        ? [{ source, sourcePort: output - 1, target }]
        : [];
    });
    for (const link of links) RED.nodes.addLink(link);
    RED.history.push({ t: 'add', nodes: nodes.map(({ id }) => id), junctions, subflows, links, dirty });
    RED.nodes.dirty(true);
    RED.view.redraw(true);
    const placed = nodes.filter(({ z }) => z === this.#flow);
    if (placed[0]) RED.view.reveal(placed[0].id, false);
    return placed.length;
  }
}
