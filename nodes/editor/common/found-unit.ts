// Passes an address from a scan to the device dialog below the bus dialog. That dialog is detached from the
// page during the scan, and belongs to another node's script.
import { controlOf } from './form-values';
import type { EditorNode } from './red';

const EVENT = 'substation:unit-found';

export function giveUnit(node: EditorNode, unit: number): void {
  RED.events.emit(EVENT, node, unit);
}

/** Until the node's dialog closes. */
export function takeFoundUnit(node: EditorNode): void {
  const control = controlOf(node, 'unit');
  const take = (target: EditorNode, unit: number): void => {
    if (target === node) control.val(unit).trigger('change');
  };
  RED.events.on(EVENT, take);
  control.on('remove', () => RED.events.off(EVENT, take));
}
