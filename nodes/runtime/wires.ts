import type { Node, NodeAPI } from 'node-red';

type Wired = Node & { wires?: string[][] };

/** These hand a message on as it is. So does the input of a subflow. */
const PASSES_ON = /^(junction|link in|link out|subflow:.*)$/;

/**
 * The ids of the nodes that the wires lead to, each with the number of wires on the way there.
 * @param outputs counted from 1. Default: all.
 * @param goesOn whether to follow the wires that leave a node
 */
export function reachOf(
  RED: NodeAPI,
  source: Node,
  outputs?: readonly number[],
  goesOn: (node: Node) => boolean = () => true,
): Map<string, number> {
  const wires = (source as Wired).wires?.filter((_, index) => outputs?.includes(index + 1) ?? true) ?? [];
  const reached = new Map(wires.flat().map((id) => [id, 1]));
  for (const [id, hops] of reached) {
    const node = RED.nodes.getNode(id) as Wired | null;
    if (!node || !goesOn(node)) continue;
    for (const next of node.wires?.flat() ?? []) if (!reached.has(next)) reached.set(next, hops + 1);
  }
  return reached;
}

/**
 * Whether all that leaves an output of a node comes to the receiver, with no node between that could alter it.
 * @param output counted from 1
 */
export function feeds(RED: NodeAPI, source: Node, receiver: Node, output = 1): boolean {
  return reachOf(RED, source, [output], ({ type }) => PASSES_ON.test(type)).has(receiver.id);
}
