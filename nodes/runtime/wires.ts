import type { Node, NodeAPI } from 'node-red';
import { placementsIn, placeOf } from './node-places';

type Wired = Node & { wires?: string[][] };

/** These hand a message on as it is. So does the input of a subflow. */
const PASSES_ON = /^(junction|link in|link out|subflow:.*)$/;

/**
 * The ids of the nodes that the wires and link calls lead to.
 * @param outputs counted from 1. Default: all.
 * @param goesOn whether to follow the wires that leave a node
 */
export function reachOf(
  RED: NodeAPI,
  source: Node,
  outputs?: readonly number[],
  goesOn: (node: Node) => boolean = () => true,
): Set<string> {
  const wires = (source as Wired).wires?.filter((_, index) => outputs?.includes(index + 1) ?? true) ?? [];
  const reached = new Set(wires.flat());
  for (const id of reached) {
    const node = RED.nodes.getNode(id) as Wired | null;
    if (!node || !goesOn(node)) continue;
    for (const next of [...(node.wires?.flat() ?? []), ...calledBy(RED, node)]) reached.add(next);
  }
  return reached;
}

/** The Link In that a Link Call names. Within a subflow, that has the instance's id in front. */
function calledBy(RED: NodeAPI, node: Node): string[] {
  if (node.type !== 'link call') return [];
  const { links = [] } = placementsIn(RED).get(placeOf(node).at(-1) ?? '') ?? {};
  return [links]
    .flat()
    .flatMap((id) => [`${node.z}-${id}`, id].find((one) => RED.nodes.getNode(one) as Node | null) ?? []);
}

/**
 * Whether all that leaves an output of a node comes to the receiver, with no node between that could alter it.
 * @param output counted from 1
 */
export function feeds(RED: NodeAPI, source: Node, receiver: Node, output = 1): boolean {
  return reachOf(RED, source, [output], ({ type }) => PASSES_ON.test(type)).has(receiver.id);
}
