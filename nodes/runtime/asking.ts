// How one of our nodes gives a command to another and learns the outcome. The command takes the same way as
// one from a wire, so its reply, its error and its audit event appear in the flow as usual.
import type { Node } from 'node-red';
import type { Client } from '../../src/commands/selection';
import type { Message } from './host';

interface Asker {
  /** It is beside the message and not in it, so that no flow can pass for a client. */
  readonly client: Client | undefined;
  resolve(payload: unknown): void;
  reject(error: unknown): void;
}

const ASKERS = new WeakMap<object, Asker>();

/** Gives the payload of the node's reply, or throws its error. */
export function askNode(node: Node, msg: Message, client?: Client): Promise<unknown> {
  return new Promise((resolve, reject) => {
    ASKERS.set(msg, { client, resolve, reject });
    node.receive(msg);
  });
}

export const askerOf = (msg: object): Asker | undefined => ASKERS.get(msg);
