// The devices of a line, as far as the editor knows them.
import type { ModelId } from '../../../src/device/model-id';
import { trafficOf, type DeviceTraffic, type PlannedDevice } from '../../../src/polling/line-plan';
import { formValue, plainText, storedValue } from './form-values';
import { instancesAround, resolveVariable } from './instances';
import type { EditorNode } from './red';

const TABLE_NODE = 'substation-device';
/** A table is read on the server, so it is guessed at here: two registers a row, twenty rows a request. */
const ROWS_IN_A_READ = 20;

const isDeviceNode = ({ type }: EditorNode): boolean => type === TABLE_NODE || type in MODEL_FACTS;

export function trafficOfType(type: string, table = ''): DeviceTraffic {
  if (type !== TABLE_NODE) return MODEL_FACTS[type as ModelId].traffic;
  const rows = table.trim().split('\n').length;
  const requests = Math.ceil(rows / ROWS_IN_A_READ);
  const read = { space: 'holding', address: 0, count: (2 * rows) / requests } as const;
  return { poll: trafficOf(Array.from({ length: requests }, () => read)) };
}

/** @param open the node whose dialog is open: its form counts, and it comes first */
export function devicesOn(busId: unknown, open?: EditorNode): PlannedDevice[] {
  const others = RED.nodes.filterNodes({}).filter((node) => node.id !== open?.id && isDeviceNode(node));
  const isEnabled = ({ d, z = '' }: EditorNode): boolean => !d && !RED.nodes.workspace(z)?.disabled;
  return [...(open ? [open] : []), ...others.filter(isEnabled)].flatMap((node) =>
    instancesAround(node).flatMap((instances) => {
      const valueOf = (name: string): unknown =>
        resolveVariable(node === open ? formValue(node, name) : storedValue(node, name), node, instances);
      if (valueOf('bus') !== busId) return [];
      const traffic = trafficOfType(node.type, node.type === TABLE_NODE ? plainText(valueOf('table')) : '');
      const watchInterval = traffic.watch ? Number(valueOf('watchInterval')) : 0;
      return { ...traffic, interval: Number(valueOf('interval')), watchInterval };
    }),
  );
}
