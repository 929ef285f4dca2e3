// A node in a subflow runs once for each instance. Its place is the ids of the instances around it, outermost
// first, and then its own. The flow is left out, so that it can be moved to another.
import type { Node, NodeAPI } from 'node-red';

export type Place = readonly string[];

export interface Placement {
  id: string;
  type: string;
  z?: string;
  d?: boolean;
  disabled?: boolean;
  /** Of a link node. */
  links?: string | string[];
}

export type Placements = ReadonlyMap<string, Placement>;

export function placeOf(node: Node & { _path?: string; _alias?: string }): Place {
  return node._alias && node._path ? node._path.split('/').slice(1) : [node.id];
}

/** Of the innermost subflow instance around the node. */
export function instanceNameOf(node: Node): string | undefined {
  const { _flow: flow } = node as unknown as { _flow: { getSetting(name: string): string | undefined } };
  return placeOf(node).length > 1 ? flow.getSetting('NR_SUBFLOW_NAME') : undefined;
}

/** The flows as they are being deployed. */
export function placementsIn(RED: NodeAPI): Placements {
  const placements = new Map<string, Placement>();
  RED.nodes.eachNode((config) => placements.set(config.id, config));
  return placements;
}

/** Everywhere that a node is in the flows, disabled or not. */
export function placesOf(id: string, placements: Placements, inner: Place = []): Place[] {
  const z = placements.get(id)?.z;
  // An imported subflow can hold itself.
  if (z === undefined || inner.includes(id)) return [];
  const place = [id, ...inner];
  if (placements.get(z)?.type !== 'subflow') return [place];
  const instances = [...placements.values()].filter(({ type }) => type === `subflow:${z}`);
  return instances.flatMap((instance) => placesOf(instance.id, placements, place));
}

/** Whether the flows have a node at this place, and whether it runs. */
export function stateOf(place: Place, placements: Placements): 'enabled' | 'disabled' | 'unknown' {
  let isDisabled = false;
  for (const id of place) {
    const placement = placements.get(id);
    if (!placement) return 'unknown';
    isDisabled ||= Boolean(placement.d) || Boolean(placements.get(placement.z ?? '')?.disabled);
    // The nodes of a subflow that is installed as a package are not in the flows.
    if (!placement.type.startsWith('subflow:')) break;
  }
  return isDisabled ? 'disabled' : 'enabled';
}

/** Whether the node, or an instance around it, has been moved into or out of a subflow. */
export function isVacated(place: Place, placements: Placements): boolean {
  return place.some((id, index) => {
    const z = placements.get(id)?.z;
    if (z === undefined) return false;
    if (index === 0) return placements.get(z)?.type === 'subflow';
    // A subflow that is installed as a package has another type, and its nodes are not in the flows.
    const around = placements.get(place[index - 1] ?? '')?.type ?? '';
    return around.startsWith('subflow:') && around !== `subflow:${z}`;
  });
}

/**
 * The node's current places to which it may have been moved from `former`. Empty if it is still there, or was
 * deleted with its subflow instance.
 */
export function movesFrom(
  former: Place,
  present: readonly Place[],
  exists: (id: string) => boolean,
): Place[] {
  if (present.some((place) => place.join() === former.join())) return [];
  const shared = (place: Place): number => place.filter((id) => former.includes(id)).length;
  const most = Math.max(...present.map(shared));
  return present.filter((place) => shared(place) === most && (former.every(exists) || most === place.length));
}
