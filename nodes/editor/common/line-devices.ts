// The devices of a line, as far as the editor knows them.
import type { ModelId } from '../../../src/device/model-id';
import { trafficOf, type DeviceTraffic, type PlannedDevice } from '../../../src/polling/line-plan';
import { formValue, plainText, storedValue } from './form-values';
import { instancesAround, resolveVariable, type Instances } from './instances';
import type { EditorNode } from './red';
import { isEnabled } from './wiring';

export const TABLE_NODE = 'substation-device';
/** A table is read on the server, so it is guessed at here: two registers a row, twenty rows a request. */
const ROWS_IN_A_READ = 20;

export const modelOfType = (type: string): string => (type === TABLE_NODE ? 'device' : type);
export const isDeviceNode = ({ type }: EditorNode): boolean => type === TABLE_NODE || type in MODEL_FACTS;

export function trafficOfType(type: string, table = ''): DeviceTraffic {
  if (type !== TABLE_NODE) return MODEL_FACTS[type as ModelId].traffic;
  const rows = table.trim().split('\n').length;
  const requests = Math.ceil(rows / ROWS_IN_A_READ);
  const read = { space: 'holding', address: 0, count: (2 * rows) / requests } as const;
  return { poll: trafficOf(Array.from({ length: requests }, () => read)) };
}

/** One of the times that a device's node runs. */
export interface DeviceRun {
  readonly node: EditorNode;
  readonly instances: Instances;
  /** With the variables of these instances. */
  readonly valueOf: (property: string) => unknown;
}

/** @param open the node whose dialog is open: its form counts, and it comes first */
export function deviceRuns(open?: EditorNode): DeviceRun[] {
  const others = RED.nodes.filterNodes({}).filter((node) => node.id !== open?.id && isDeviceNode(node));
  return [...(open ? [open] : []), ...others].flatMap((node) =>
    instancesAround(node).map((instances) => ({
      node,
      instances,
      valueOf: (name: string) =>
        resolveVariable(node === open ? formValue(node, name) : storedValue(node, name), node, instances),
    })),
  );
}

export function devicesOn(busId: unknown, open?: EditorNode): PlannedDevice[] {
  return deviceRuns(open)
    .filter(({ node, valueOf }) => valueOf('bus') === busId && (node === open || isEnabled(node)))
    .map(({ node, valueOf }) => {
      const traffic = trafficOfType(node.type, node.type === TABLE_NODE ? plainText(valueOf('table')) : '');
      const watchInterval = traffic.watch ? Number(valueOf('watchInterval')) : 0;
      return { ...traffic, interval: Number(valueOf('interval')), watchInterval };
    });
}

/** The properties that decide a device's points and their names. */
const OF_POINTS = [
  'table',
  'addressing',
  'registers',
  'byteOrder',
  'dataType',
  'factor',
  'columns',
  'types',
  'maxRegisters',
  'labels',
];

export const pointFieldsOf = ({ valueOf }: DeviceRun): object =>
  Object.fromEntries(OF_POINTS.map((name) => [name, valueOf(name)]));

export const defaultTopicOf = ({ node, valueOf }: DeviceRun): string =>
  `${modelOfType(node.type)}/${plainText(valueOf('unit'))}`;

export const topicOf = (run: DeviceRun): string =>
  plainText(run.valueOf('topic')).trim() || defaultTopicOf(run);
