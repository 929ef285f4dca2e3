// A node in a subflow runs once for each instance, with that instance's variables.
import { variableIn } from '../../runtime/variable-name';
import type { EditorNode, Scope } from './red';

/** The subflow instances around a node, from the inside out. Empty on a flow, and in a subflow that is not used. */
export type Instances = readonly EditorNode[];

const PLAIN_TYPES = ['str', 'num', 'bool', 'conf-type', 'substation-bus', 'substation-station'];

/** One for each time that the node runs, and at least one. */
export function instancesAround({ z = '' }: Pick<EditorNode, 'z'>): Instances[] {
  const users = RED.nodes.subflow(z) ? RED.nodes.filterNodes({ type: `subflow:${z}` }) : [];
  if (users.length === 0) return [[]];
  return users.flatMap((user) => instancesAround(user).map((outer) => [user, ...outer]));
}

/** Of another node's subflow instances, returns those that also contain this node (such as its bus). */
export function sharedWith({ z = '' }: EditorNode, instances: Instances): Instances {
  const first = instances.findIndex(({ type }) => type === `subflow:${z}`);
  return first === -1 ? [] : instances.slice(first);
}

export function runningId(node: EditorNode, instances: Instances): string {
  return [node, ...instances]
    .map(({ id }) => id)
    .reverse()
    .join('-');
}

/** Puts in a variable that the flows define as plain text. Any other stays, for the server. */
export function resolveVariable(value: unknown, node: EditorNode, instances: Instances): unknown {
  return resolveIn(value, scopesAround(node, instances));
}

function resolveIn(value: unknown, [scope, ...outer]: readonly Scope[]): unknown {
  const name = variableIn(value);
  if (!scope || name === undefined) return value;
  if (name.startsWith('$parent.')) return resolveIn(`\${${name.slice('$parent.'.length)}}`, outer);
  const { env = [] } = scope;
  const definition = env.findLast((variable) => variable.name === name);
  if (!definition) return resolveIn(value, outer);
  if (definition.type === 'env') {
    const other = variableIn(definition.value) ? definition.value : `\${${String(definition.value)}}`;
    return resolveIn(other, [{ env: env.filter((variable) => variable.name !== name) }, ...outer]);
  }
  return PLAIN_TYPES.includes(definition.type) ? resolveIn(definition.value, outer) : value;
}

/** From the inside out. */
function scopesAround({ g, z = '' }: EditorNode, [instance, ...outer]: Instances): Scope[] {
  const scopes: Scope[] = [];
  for (let group = RED.nodes.group(g ?? ''); group; group = RED.nodes.group(group.g ?? ''))
    scopes.push(group);
  const { env = [] } = RED.nodes.workspace(z) ?? RED.nodes.subflow(z) ?? {};
  if (instance)
    return [...scopes, { env: [...env, ...(instance.env ?? [])] }, ...scopesAround(instance, outer)];
  scopes.push({ env });
  RED.nodes.eachConfig((config) => {
    if (config.type === 'global-config') scopes.push(config);
  });
  return scopes;
}
