// Where messages go in the flows as they are being edited, through junctions and link nodes too.
import type { EditorNode } from './red';

export const isEnabled = ({ d, z = '' }: EditorNode): boolean => !d && !RED.nodes.workspace(z)?.disabled;

/** @param output counted from 1. Default: all. */
export function nextNodes(node: EditorNode, output?: number): EditorNode[] {
  const linked =
    node.type === 'link out' && node.mode !== 'return' ? (node.links as string[] | undefined) : [];
  return [
    ...RED.nodes
      .getNodeLinks(node.id)
      .filter(({ sourcePort }) => output === undefined || sourcePort === output - 1)
      .map(({ target }) => target),
    ...(linked ?? []).flatMap((id) => RED.nodes.node(id) ?? []),
  ].filter(isEnabled);
}

/**
 * The nodes that messages from an output can come to, the nearest first.
 * @param goesOn whether to follow the wires that leave a node
 */
export function reachOf(
  source: EditorNode,
  output?: number,
  goesOn: (node: EditorNode) => boolean = () => true,
): Set<EditorNode> {
  const reached = new Set(nextNodes(source, output));
  for (const node of reached) if (goesOn(node)) for (const next of nextNodes(node)) reached.add(next);
  return reached;
}
