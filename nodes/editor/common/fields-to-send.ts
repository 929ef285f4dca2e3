import { mapValues } from '../../../src/support/tree';
import { formValues } from './form-values';
import { resolveVariable, runningId, type Instances } from './instances';
import type { EditorNode } from './red';

/**
 * A node's properties as its dialog shows them. Variables that the flows define are put in here, since
 * the server knows nothing of them before a deploy; it resolves the rest.
 */
export function fieldsToSend(node: EditorNode, instances: Instances): Record<string, unknown> {
  const fields = mapValues(formValues(node), (value) => resolveVariable(value, node, instances));
  return { ...fields, id: runningId(node, instances) };
}
