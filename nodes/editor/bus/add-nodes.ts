import type { FoundUnit } from '../../../src/diagnostics/scan';
import { mapValues } from '../../../src/support/tree';
import { element } from '../common/dom';
import { storedValue } from '../common/form-values';
import { giveUnit } from '../common/found-unit';
import type { EditorNode } from '../common/red';
import { t } from '../common/text';

/** On the canvas's grid. A row leaves room for three outputs and a status. */
const LEFT = 200;
const ROW = 80;

export function hasNodeFor(bus: EditorNode, { model, unit }: FoundUnit): boolean {
  return RED.nodes
    .filterNodes({})
    .some((node) => node.type === model && node.bus === bus.id && Number(storedValue(node, 'unit')) === unit);
}

/** Saves the open bus dialog, and adds a node for each unit below what the flow has. One undo takes them back. */
export function addNodes(bus: EditorNode, units: readonly FoundUnit[]): void {
  const chosenScope = String($('#red-ui-editor-config-scope').val() ?? '');
  const flow = chosenScope || RED.workspaces.active();
  const canvas = RED.nodes.workspace(flow) ?? RED.nodes.subflow(flow);
  if (!canvas || canvas.locked) return void RED.notify(element('p', '', t('scan.locked')), 'warning');

  const taken = giveToOpenDialog(units);
  $('#node-config-dialog-ok').trigger('click');
  const top = Math.max(0, ...RED.nodes.filterNodes({ z: flow }).map((node) => Number(node.y)));
  const nodes = units
    .filter((found) => found !== taken)
    .map(({ model, unit }, index) => ({
      ...mapValues(RED.nodes.getType(model)?.defaults ?? {}, ({ value }) => value),
      ...{ id: RED.nodes.id(), type: model, bus: bus.id, unit },
      ...{ z: flow, x: LEFT, y: top + ROW * (index + 1), wires: [] },
    }));
  const [first] = nodes;
  if (!first) return;

  const wasDirty = RED.nodes.dirty();
  RED.nodes.import(nodes, { markChanged: true });
  RED.history.push({ t: 'add', nodes: nodes.map(({ id }) => id), dirty: wasDirty });
  RED.nodes.dirty(true);
  RED.view.redraw(true);
  RED.view.reveal(first.id, false);
  RED.notify(element('p', '', t('scan.added', { number: nodes.length })), 'success');
}

/** Where the bus is being made for a new node, that node is the first unit of its model, and needs no twin. */
function giveToOpenDialog(units: readonly FoundUnit[]): FoundUnit | undefined {
  const opener = RED.editor.getEditStack().at(-2);
  const found = opener?.bus ? undefined : units.find(({ model }) => model === opener?.type);
  if (opener && found) giveUnit(opener, found.unit);
  return found;
}
