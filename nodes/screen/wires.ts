import type { Node, NodeAPI } from 'node-red';

type Wired = Node & { wires?: string[][] };

/** These hand a message on as it is. So does the input of a subflow. */
const CONDUITS = /^(junction|link in|link out|subflow:.*)$/;

/** Whether all that leaves the first output of a node comes to the other, with no node between that could alter it. */
export function feeds(RED: NodeAPI, source: Node, listener: Node): boolean {
  const reached = new Set((source as Wired).wires?.[0]);
  for (const id of reached) {
    const node = RED.nodes.getNode(id) as Wired | null;
    if (node && CONDUITS.test(node.type)) node.wires?.flat().forEach((next) => reached.add(next));
  }
  return reached.has(listener.id);
}
