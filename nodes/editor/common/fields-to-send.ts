import { mapValues } from '../../../src/support/tree';
import { variableIn } from '../../admin/variable-name';
import { formValues } from './form-values';
import type { EditorNode, Scope } from './red';

/**
 * A node's properties as its dialog shows them. Variables that the flows define are put in here, since
 * the server knows nothing of them before a deploy; it resolves the rest.
 */
export function fieldsToSend(node: EditorNode): Record<string, unknown> {
  const scopes = scopesAround(node);
  return { ...mapValues(formValues(node), (value) => scopes.reduce(resolveIn, value)), id: node.id };
}

function resolveIn(value: unknown, { env = [] }: Scope): unknown {
  const name = variableIn(value);
  const definition = env.find((variable) => variable.name === name);
  if (definition?.type === 'env')
    return variableIn(definition.value) ? definition.value : `\${${String(definition.value)}}`;
  return definition && ['str', 'num', 'bool'].includes(definition.type) ? definition.value : value;
}

/** From the inside out. */
function scopesAround({ g, z = '' }: EditorNode): Scope[] {
  const scopes: (Scope | undefined)[] = [];
  for (let group = RED.nodes.group(g ?? ''); group; group = RED.nodes.group(group.g ?? ''))
    scopes.push(group);
  scopes.push(RED.nodes.workspace(z) ?? RED.nodes.subflow(z));
  RED.nodes.eachConfig((config) => {
    if (config.type === 'global-config') scopes.push(config);
  });
  return scopes.filter((scope) => scope !== undefined);
}
