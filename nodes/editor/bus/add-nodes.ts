import type { FoundUnit } from '../../../src/diagnostics/scan';
import { fitIntervals, type DeviceTraffic, type Intervals } from '../../../src/polling/line-plan';
import { element } from '../common/dom';
import { formValue, plainText } from '../common/form-values';
import { giveUnit } from '../common/found-unit';
import { instancesAround } from '../common/instances';
import { deviceRuns, devicesOn, TABLE_NODE, trafficOfType } from '../common/line-devices';
import type { EditorNode } from '../common/red';
import { t } from '../common/text';
import { isEnabled } from '../common/wiring';
import { isRelay } from '../station/members';
import { BAYS, joinStation, type StationOffer } from './add-station';
import { COLUMNS, Draft, isLocked, type FlowItem } from './draft';
import { namingOf, topicFor } from './naming';
import { chosenScope } from './same-line';
import { canWire, needsOuterList, wireUp } from './wire-up';

/** A unit of another make is read from its register table. */
const typeFor = ({ model }: FoundUnit): string => (model === 'unknown' ? TABLE_NODE : model);

/** The nodes that have a found unit's address on one of these buses, of whatever model. */
export function nodesAt(buses: readonly EditorNode[], { unit }: FoundUnit): EditorNode[] {
  return deviceRuns()
    .filter(
      ({ valueOf }) => buses.some(({ id }) => id === valueOf('bus')) && Number(valueOf('unit')) === unit,
    )
    .map(({ node }) => node);
}

/** The node that reads a found unit. A model's node may read one that the scan cannot name. */
export function nodeFor(buses: readonly EditorNode[], found: FoundUnit): EditorNode | undefined {
  return nodesAt(buses, found).find(
    ({ type }) => found.model === 'unknown' || type === found.model || type === TABLE_NODE,
  );
}

export interface Choice {
  readonly units: readonly FoundUnit[];
  /** The nodes that other found units have already. A new alarm node or dashboard gets their wires too. */
  readonly known: readonly EditorNode[];
  readonly hasAlarms: boolean;
  /** The example that the dashboard is taken from, if one is wanted. */
  readonly dashboard: readonly FlowItem[] | undefined;
  /** The station that the bus is to belong to, if one is wanted. */
  readonly station: StationOffer | undefined;
}

/** In a subflow with several instances, each would poll the same units. So that gives way to the flow of one. */
function openFlow(): string {
  const z = RED.workspaces.active();
  const [first, second] = instancesAround({ z });
  return (second && first?.at(-1)?.z) ?? z;
}

/** Where new nodes go: beside the bus's other devices, whichever tab is open. */
export function homeOf(bus: EditorNode): { flow: string; onBus: EditorNode[] } {
  // A device in a subflow stands on a flow as its outermost instance.
  const onBus = deviceRuns()
    .filter(({ valueOf }) => valueOf('bus') === bus.id)
    .map(({ node, instances }) => instances.at(-1) ?? node);
  const tabs = onBus.filter(isEnabled).flatMap(({ z = '' }) => (RED.nodes.workspace(z) ? z : []));
  const active = openFlow();
  return { flow: chosenScope(bus) || (tabs.includes(active) ? active : (tabs[0] ?? active)), onBus };
}

/** While the bus dialog is being saved: adds the chosen nodes below what the flow has. One undo takes them back. */
export function addNodes(bus: EditorNode, choice: Choice): void {
  const { flow, onBus } = homeOf(bus);
  const warn = (text: string): void => void RED.notify(element('p', '', text), 'warning');
  if (isLocked(flow)) {
    warn(t('scan.locked'));
    return;
  }

  const language = formValue(bus, 'language');
  const intervalsOf = planLine(bus, choice.units);
  const naming = namingOf(bus, choice.units);
  const opener = openerOf(choice.units);
  if (opener) giveUnit(opener.node, opener.found.unit, naming(opener.found).topic);
  const relays = choice.units
    .filter(({ model }) => isRelay(model))
    .map((found) => {
      const { name, topic } = naming(found);
      return { ids: [topic || topicFor(found)], name, line: plainText(formValue(bus, 'name')) };
    });
  const draftOf = (hasAlarms: boolean): Draft => {
    const draft = new Draft(t('scan.link'));
    const placed = choice.units.map((found, index) =>
      found === opener?.found
        ? opener.node
        : draft.place(typeFor(found), [flow, COLUMNS.devices, index], {
            bus: bus.id,
            unit: found.unit,
            ...naming(found),
            ...intervalsOf(found),
          }),
    );
    const fresh = placed.filter((node) => canWire(node, flow));
    const station = choice.station && joinStation(draft, bus, choice.station, relays);
    const bays = RED.nodes.filterNodes({ type: BAYS }).filter((node) => station && node.station === station);
    if (station && bays.length === 0 && hasAlarms)
      fresh.push(draft.place(BAYS, [flow, COLUMNS.devices, placed.length], { station }));
    const known = [...choice.known, ...bays].filter((node) => canWire(node, flow));
    if (hasAlarms) wireUp(draft, { flow, fresh, known, onBus }, choice.dashboard, language);
    return draft;
  };
  // A new bus exists only once the editor has finished saving it.
  queueMicrotask(() => {
    const isListOutside = choice.hasAlarms && needsOuterList({ flow, onBus });
    const wired = draftOf(choice.hasAlarms && !isListOutside);
    const isRefused = wired.flows.some(isLocked);
    const number = (isRefused ? draftOf(false) : wired).commit();
    if (isRefused) warn(t('scan.notWired'));
    if (isListOutside && number > 0) warn(t('scan.wireToOutputs'));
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

/** If the bus dialog was opened from a new node, that node takes the first found unit of its model. */
function openerOf(units: readonly FoundUnit[]): { node: EditorNode; found: FoundUnit } | undefined {
  const opener = RED.editor.getEditStack().at(-2);
  const found = opener?.bus ? undefined : units.find((unit) => typeFor(unit) === opener?.type);
  return opener && found && { node: opener, found };
}
