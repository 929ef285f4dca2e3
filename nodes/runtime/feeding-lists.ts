// The alarm lists whose transitions reach a notify node, and where their alarms are.
import type { Node, NodeAPI } from 'node-red';
import type { DetailedAlarm } from '../../src/alarms/alarm';
import { isTripPoint } from '../../src/live/alarm-row';
import type { Origin } from '../../src/live/origin';
import type { Placed } from '../../src/notify/memory';
import type { ListView } from '../../src/notify/tracker';
import { lastEndingOf, OUTPUT } from './alarm-outputs';
import { pollingNodeOf } from './polls';
import { runningLists, type RunningList } from './running';
import { stationBehind, stationOf } from './stations';
import { feeds, reachOf } from './wires';

/** By any way. A flow may filter or change the transitions. */
export function listsFeeding(RED: NodeAPI, receiver: Node): RunningList[] {
  const goesOn = ({ type }: Node): boolean => type !== 'substation-alarms' && type !== receiver.type;
  return runningLists().filter(({ node }) =>
    reachOf(RED, node, [OUTPUT.transitions], goesOn).has(receiver.id),
  );
}

export function viewOfList(RED: NodeAPI, list: RunningList, receiver: Node): ListView {
  const { node, manager } = list;
  manager.savesDetails = true;
  let shared: { station: string | null } | undefined;
  const placed = ({ alarm: row, origin }: DetailedAlarm): Placed => {
    const { station, bay } = placeOf(origin);
    return {
      row,
      isTrip: row.severity === 'alarm' && isTripPoint(origin, row.point),
      // A lost line, or an event of the flow's own, is of the station that the list serves.
      station: station ?? (shared ??= { station: stationOfLists([list]) }).station,
      bay: bay ?? row.name,
    };
  };
  const isUnaltered = feeds(RED, node, receiver, OUTPUT.transitions);
  return {
    id: node.id,
    isUnaltered,
    revision: manager.revision,
    waiting: () => manager.unacknowledged,
    find(id) {
      const found = manager.find(id);
      return found && placed(found);
    },
    labelOf: (id) => manager.find(id)?.shown,
    endingOf: (id) => lastEndingOf(node, id),
  };
}

/** Null unless their local devices are of exactly one station. */
export function stationOfLists(lists: readonly RunningList[]): string | null {
  const local = lists
    .flatMap(({ manager }) => manager.origins)
    .filter(({ site, sender }) => site === null && sender !== null);
  const [name = null, other] = new Set(local.flatMap((origin) => placeOf(origin).station ?? []));
  return other === undefined ? name : null;
}

function placeOf(origin: Origin): { station?: string; bay?: string } {
  if (origin.site !== null) return { station: origin.site };
  const device = pollingNodeOf(origin)?.device;
  const station = device ? stationOf(device.bus) : stationBehind(origin.sender)?.station;
  return { station: station?.name || undefined, bay: device && station?.bayOf(device)?.name };
}
