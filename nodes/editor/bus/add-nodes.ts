import type { FoundUnit } from '../../../src/diagnostics/scan';
import { fitIntervals, type DeviceTraffic, type Intervals } from '../../../src/polling/line-plan';
import { element } from '../common/dom';
import { formValue, storedValue } from '../common/form-values';
import { giveUnit } from '../common/found-unit';
import { instancesAround, resolveVariable } from '../common/instances';
import { devicesOn, trafficOfType } from '../common/line-devices';
import type { EditorNode } from '../common/red';
import { t } from '../common/text';
import { addDashboard } from './add-dashboard';
import { Draft, type FlowItem } from './draft';

/** On the canvas's grid. */
const COLUMNS = { devices: 160, junctions: 400, alarms: 520, dashboard: 760 };

/** A unit of another make is read from its register table. */
const typeFor = ({ model }: FoundUnit): string => (model === 'unknown' ? 'substation-device' : model);

export function nodeFor(bus: EditorNode, found: FoundUnit): EditorNode | undefined {
  return RED.nodes
    .filterNodes({})
    .filter(({ type }) => type === typeFor(found))
    .find((node) =>
      instancesAround(node).some((instances) => {
        const valueOf = (name: string): unknown => resolveVariable(storedValue(node, name), node, instances);
        return valueOf('bus') === bus.id && Number(valueOf('unit')) === found.unit;
      }),
    );
}

export interface Choice {
  readonly units: readonly FoundUnit[];
  /** The nodes that other found units have already. A new alarm node or dashboard gets their wires too. */
  readonly known: readonly EditorNode[];
  readonly hasAlarms: boolean;
  /** The example that the dashboard is taken from, if one is wanted. */
  readonly dashboard: readonly FlowItem[] | undefined;
}

/** While the bus dialog is being saved: adds the chosen nodes below what the flow has. One undo takes them back. */
export function addNodes(bus: EditorNode, choice: Choice): void {
  const chosenScope = String($('#red-ui-editor-config-scope').val() ?? '');
  const flow = chosenScope || RED.workspaces.active();
  const canvas = RED.nodes.workspace(flow) ?? RED.nodes.subflow(flow);
  if (!canvas || canvas.locked) return void RED.notify(element('p', '', t('scan.locked')), 'warning');

  const language = formValue(bus, 'language');
  const intervalsOf = planLine(bus, choice.units);
  const opener = giveToOpenDialog(choice.units);
  // A new bus exists only once the editor has finished saving it.
  queueMicrotask(() => {
    const draft = new Draft(flow);
    const devices = choice.units.map((found, index) =>
      found === opener?.found
        ? opener.node.id
        : draft.place(typeFor(found), [COLUMNS.devices, index], {
            bus: bus.id,
            unit: found.unit,
            name: nameOf(found, choice.units),
            ...intervalsOf(found),
          }),
    );
    const known = choice.known.filter(({ z }) => z === flow).map(({ id }) => id);
    if (choice.hasAlarms) wireUp(draft, { devices, known }, choice.dashboard, language);
    const number = draft.commit();
    if (number > 0) RED.notify(element('p', '', t('scan.added', { number })), 'success');
  });
}

/** Intervals that fit the line, with the nodes that it has already. */
function planLine(bus: EditorNode, units: readonly FoundUnit[]): (found: FoundUnit) => Partial<Intervals> {
  const trafficOf = (found: FoundUnit): DeviceTraffic => trafficOfType(typeFor(found));
  const baudRate = Number(formValue(bus, 'baudRate')) || Number(bus._def.defaults.baudRate?.value);
  const fit = fitIntervals([...devicesOn(bus.id), ...units.map(trafficOf)], baudRate);
  return (found) => {
    const { interval, watchInterval } = fit(trafficOf(found));
    return watchInterval > 0 ? { interval, watchInterval } : { interval };
  };
}

/** Relays fresh from the factory all store the same name. */
function nameOf({ model, unit, name }: FoundUnit, all: readonly FoundUnit[]): string {
  const isUnique = all.filter((other) => other.name === name).length === 1;
  return name && isUnique
    ? name
    : `${name ?? t(model === 'unknown' ? 'scan.device' : `choices.model.${model}`)} #${unit}`;
}

/** An alarm node or a dashboard that the flow has already takes the new devices too. */
function wireUp(
  draft: Draft,
  { devices, known }: Record<'devices' | 'known', readonly string[]>,
  example: Choice['dashboard'],
  language: unknown,
): void {
  const alarms =
    draft.find('substation-alarms') ?? draft.place('substation-alarms', [COLUMNS.alarms, 1], { language });
  const page = example && addDashboard(draft, example, { x: COLUMNS.dashboard, language });
  if (page) draft.wire(alarms, 1, page.overview).wire(alarms, 1, page.alarms).wire(alarms, 2, page.log);

  // States leave by output 1, and events by output 2.
  for (const [output, widget] of [
    [1, page?.overview],
    [2, page?.log],
  ] as const) {
    const junction = devices.length > 0 && draft.place('junction', [COLUMNS.junctions, 2 * (output - 1)]);
    for (const target of widget ? [alarms, widget] : [alarms]) {
      for (const device of known) draft.wire(device, output, target);
      if (junction) draft.wire(junction, 1, target);
    }
    if (junction) for (const device of devices) draft.wire(device, output, junction);
  }
}

/** If the bus dialog was opened from a new node, that node takes the first found unit of its model. */
function giveToOpenDialog(units: readonly FoundUnit[]): { node: EditorNode; found: FoundUnit } | undefined {
  const opener = RED.editor.getEditStack().at(-2);
  const found = opener?.bus ? undefined : units.find((unit) => typeFor(unit) === opener?.type);
  if (!opener || !found) return undefined;
  giveUnit(opener, found.unit);
  return { node: opener, found };
}
