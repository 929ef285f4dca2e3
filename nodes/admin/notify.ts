import type { Node, NodeAPI } from 'node-red';
import { askNode } from '../runtime/asking';
import type { Call } from './route';

/** Has a notify node send its test message. Gives the recipients, or null if the node is not deployed. */
export async function sendTest(RED: NodeAPI, { input }: Call): Promise<string[] | null> {
  const node = RED.nodes.getNode(String(input.node)) as Node | null;
  return node?.type === 'substation-notify' ? ((await askNode(node, { command: 'test' })) as string[]) : null;
}
