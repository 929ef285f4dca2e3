// Which buses lead to one line, as far as the editor can tell. The server knows a line's other names too.
import { readEndpoint, type Endpoint } from '../../../src/bus/line-config';
import { mapValues } from '../../../src/support/tree';
import { formValues, plainText } from '../common/form-values';
import { instancesAround, resolveVariable, type Instances } from '../common/instances';
import { fieldsToSend } from '../common/line-use';
import { secondBusWarning } from '../common/notices';
import type { EditorNode } from '../common/red';
import { t } from '../common/text';
import { isEnabled } from '../common/wiring';

/** Where the dialog will put the bus: a flow, a subflow, or blank for all flows. */
export function chosenScope(bus: EditorNode): string {
  // The editor fills this list only after the dialog is prepared.
  return plainText($('#red-ui-editor-config-scope').val() ?? bus.z);
}

/** Undefined where a field is bad, or holds a variable that only the server knows. */
export function endpointOf(fields: object): Endpoint | undefined {
  try {
    return readEndpoint(fields);
  } catch {
    return undefined;
  }
}

/** Undefined for a simulated line, and for one that is not known here. */
function lineOf(fields: object): string | undefined {
  const endpoint = endpointOf(fields);
  if (!endpoint || !('host' in endpoint)) return endpoint && 'path' in endpoint ? endpoint.path : undefined;
  const { host, port, listen, modemId } = endpoint;
  // One id on one port is one modem, on whichever of our addresses it is awaited.
  return listen && modemId ? `${modemId}@${port}` : `${listen ? '@' : ''}${host.toLowerCase()}:${port}`;
}

/** The other buses that name the line that the dialog shows. */
export function busesOnLine(bus: EditorNode, instances: Instances): EditorNode[] {
  const line = lineOf(fieldsToSend(bus, instances));
  const found: EditorNode[] = [];
  RED.nodes.eachConfig((other) => {
    if (line === undefined || other.type !== bus.type || other.id === bus.id || !isEnabled(other)) return;
    if (instancesAround(other).some((around) => lineOf(fieldsToSend(other, around)) === line))
      found.push(other);
  });
  return found;
}

/** Whether the bus is in a subflow whose instances would each have a bus on one line. */
function hasCopiesOnLine(bus: EditorNode): boolean {
  const [placed, values] = [{ ...bus, z: chosenScope(bus) }, formValues(bus)];
  const lines = instancesAround(placed)
    .filter((instances) => instances.every(isEnabled))
    .flatMap(
      (instances) => lineOf(mapValues(values, (value) => resolveVariable(value, placed, instances))) ?? [],
    );
  return new Set(lines).size < lines.length;
}

/** What is wrong and how to mend it, or blank if the bus has its line to itself. */
export function sharedLineWarning(bus: EditorNode, [other]: readonly EditorNode[]): string {
  if (other) return secondBusWarning(other);
  return hasCopiesOnLine(bus) ? t('sameLine.subflow') : '';
}
