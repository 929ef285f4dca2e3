import type { Node, NodeAPI } from 'node-red';
import { badInput } from '../../src/support/errors';
import { en } from '../../src/support/label';
import { mapValues } from '../../src/support/tree';
import { isRecord } from '../../src/support/typed-values';
import { variableIn } from '../runtime/variable-name';

interface Settings {
  getSetting(node: Node | null, name: string): unknown;
}

/**
 * A dialog's fields with each `${NAME}` replaced, as in a deploy. A running node's own environment is used,
 * otherwise that of the process. An unset variable is left in place, so that validation can name it.
 */
export function resolvedFields(
  RED: NodeAPI,
  input: Readonly<Record<string, unknown>>,
  key: string,
): Record<string, unknown> {
  const fields = input[key];
  if (!isRecord(fields))
    throw badInput(
      en`"${key}" must be an object of a node’s properties.`
        .ru`"${key}" должно быть объектом со свойствами узла.`,
    );
  const node = typeof fields.id === 'string' ? RED.nodes.getNode(fields.id) : null;
  return mapValues(fields, (value) => {
    const name = variableIn(value);
    return name === undefined ? value : ((RED.util as unknown as Settings).getSetting(node, name) ?? value);
  });
}
