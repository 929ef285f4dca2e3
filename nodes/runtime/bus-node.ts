import type { Node, NodeAPI } from 'node-red';
import type { Bus } from '../../src/bus/bus';
import { SubstationError } from '../../src/support/errors';
import { badProperty } from '../../src/support/properties';

export const BUS_TYPE = 'substation-bus';

export interface BusNode extends Node {
  /** The bus, or why there is none. */
  line: Bus | SubstationError;
}

/** The bus of a deployed config node. Throws BAD_CONFIG. */
export function busOf(RED: NodeAPI, id: unknown): Bus {
  const node = typeof id === 'string' ? (RED.nodes.getNode(id) as Node | null) : null;
  if (node?.type !== BUS_TYPE) {
    throw badProperty('bus', '"bus" is missing or disabled. Open the node and choose a bus.');
  }
  const { line, name } = node as BusNode;
  if (!(line instanceof SubstationError)) return line;
  const message = `On its bus${name ? ` "${name}"` : ''}, ${line.message}`;
  throw new SubstationError(line.code, message, { brief: line.brief, cause: line.cause });
}
