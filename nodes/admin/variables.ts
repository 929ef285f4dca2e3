import type { Node, NodeAPI } from 'node-red';
import { SubstationError } from '../../src/support/errors';
import { mapValues } from '../../src/support/tree';
import { isRecord } from '../../src/support/typed-values';
import { variableIn } from './variable-name';

interface Settings {
  getSetting(node: Node | null, name: string): unknown;
}

/**
 * A dialog's fields with each `${NAME}` replaced, as a deploy would: from the surroundings of the node
 * if it runs already, and else from the process. An unset one stays, for the property's reader to name.
 */
export function resolvedFields(
  RED: NodeAPI,
  input: Readonly<Record<string, unknown>>,
  key: string,
): Record<string, unknown> {
  const fields = input[key];
  if (!isRecord(fields))
    throw new SubstationError('BAD_INPUT', `"${key}" must be an object of a node’s properties.`);
  const node = typeof fields.id === 'string' ? RED.nodes.getNode(fields.id) : null;
  return mapValues(fields, (value) => {
    const name = variableIn(value);
    return name === undefined ? value : ((RED.util as unknown as Settings).getSetting(node, name) ?? value);
  });
}
