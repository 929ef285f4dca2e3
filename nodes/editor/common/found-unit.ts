// Passes an address from a scan to the device dialog below the bus dialog. That dialog is detached from the
// page during the scan, and belongs to another node's script.
import { controlOf } from './form-values';
import type { EditorNode } from './red';

const EVENT = 'substation:unit-found';

/** @param topic blank for the default */
export function giveUnit(node: EditorNode, unit: number, topic: string): void {
  RED.events.emit(EVENT, node, unit, topic);
}

/** Until the node's dialog closes. */
export function takeFoundUnit(node: EditorNode): void {
  const [control, topicControl] = [controlOf(node, 'unit'), controlOf(node, 'topic')];
  const take = (target: EditorNode, unit: number, topic: string): void => {
    if (target !== node) return;
    if (topicControl.val() === '') topicControl.val(topic);
    control.val(unit).trigger('change');
  };
  RED.events.on(EVENT, take);
  control.on('remove', () => RED.events.off(EVENT, take));
}
