import type { Node, NodeAPI } from 'node-red';

type Wired = Node & { wires?: string[][] };

/** These hand a message on as it is. So does the input of a subflow. */
const PASSES_ON = /^(junction|link in|link out|subflow:.*)$/;

/**
 * Whether all that leaves an output of a node comes to the receiver, with no node between that could alter it.
 * @param output counted from 1
 */
export function feeds(RED: NodeAPI, source: Node, receiver: Node, output = 1): boolean {
  const reached = new Set((source as Wired).wires?.[output - 1]);
  for (const id of reached) {
    const node = RED.nodes.getNode(id) as Wired | null;
    if (node && PASSES_ON.test(node.type)) node.wires?.flat().forEach((next) => reached.add(next));
  }
  return reached.has(receiver.id);
}
