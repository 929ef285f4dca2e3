// The stations that feed a screen, and the devices that their sheets name.
import type { Node, NodeAPI } from 'node-red';
import type { StateMessage } from '../../src/live/message';
import { deviceIdOf } from '../../src/live/origin';
import type { LiveDevice, Picture } from '../../src/live/picture';
import { readLayout } from '../../src/station/diagram/received';
import type { BayLayout, Layout } from '../../src/station/layout';
import { valueAt } from '../../src/support/tree';
import { isMembership, membershipOf, type Membership } from '../runtime/membership';
import { stationBehind } from '../runtime/stations';
import { keyOf } from './device-view';
import type { DeviceView } from './protocol';

/** What a screen keeps beside each device. A station is one of them. */
export interface Kept {
  member?: Membership;
  /** `layout` is undefined if it cannot be read. `isOwn`: its `substation-bays` node is of this Node-RED. */
  station?: { readonly name: string | null; readonly layout: Layout | undefined; readonly isOwn: boolean };
}

export type ScreenDevice = LiveDevice & Kept;

export function keep(device: ScreenDevice, { origin }: StateMessage, tag: unknown): void {
  const [member, bays] = [valueAt(tag, ['member']), valueAt(tag, ['bays'])];
  const own = origin.site === null ? membershipOf(origin.sender) : undefined;
  device.member = own ?? (isMembership(member) ? member : device.member);
  // Its last state may have been on its way when the node stopped.
  const isOwn = own !== undefined || device.station?.isOwn === true;
  device.station = bays === undefined ? undefined : { name: origin.name, layout: readLayout(bays), isOwn };
}

export interface ShownStation {
  readonly key: string;
  readonly source: ScreenDevice;
  readonly name: string;
  readonly layout: Layout | undefined;
  /** Not checked. Only if the quality is good does it tell positions. */
  readonly state: unknown;
  readonly quality: DeviceView['quality'];
  /** Its `substation-bays` node, if that runs here. */
  readonly node: Node | undefined;
  /** By each id that a sheet may use for them. */
  readonly devices: ReadonlyMap<string, ScreenDevice>;
}

export interface ShownBay {
  readonly key: string;
  readonly station: ShownStation;
  readonly bay: BayLayout;
  readonly relay: ScreenDevice | undefined;
}

/** Each station once, however many nodes send it. */
export function stationsOf(
  RED: NodeAPI,
  picture: Picture<Kept>,
  all: readonly ScreenDevice[],
): ShownStation[] {
  for (const device of all.filter(({ isLocal }) => isLocal))
    if (!device.station && device.origin.site === null && picture.qualityOf(device) !== 'old')
      device.member = membershipOf(device.origin.sender) ?? device.member;

  const stations = new Map<string, ShownStation>();
  for (const source of all) {
    if (!source.station) continue;
    const { origin, member, station: told } = source;
    const running = told.isOwn ? stationBehind(origin.sender ?? '') : undefined;
    const heard = picture.qualityOf(source);
    const isFresh = picture.isFresh(source);
    // A deleted one shows as unknown for as long as its last state would have lasted. Then its relays return.
    if (told.isOwn && !isFresh && !(RED.nodes.getNode(origin.sender ?? '') as unknown)) continue;
    // Its own state, because after a restart of its node the last message is not that.
    const state = running && isFresh ? running.station.state : source.state;
    const quality =
      !isFresh || (told.isOwn && !running) ? 'old' : running ? running.station.state.quality : heard;
    const key = member ? `${origin.site ?? ''}/${member.station}` : keyOf(source);
    if (stations.has(key) && quality === 'old') continue;
    const [name, devices] = [told.name ?? origin.topic, devicesOf(source, all)];
    stations.set(key, {
      key,
      source,
      name,
      layout: told.layout,
      state,
      quality,
      node: running?.node,
      devices,
    });
  }
  return [...stations.values()].sort(
    (a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }) || a.key.localeCompare(b.key),
  );
}

/** A site that has only MQTT nodes does not say whose a device is. There its id must do. */
function devicesOf(source: ScreenDevice, all: readonly ScreenDevice[]): Map<string, ScreenDevice> {
  const devices = new Map<string, ScreenDevice>();
  for (const device of all) {
    const { origin, member, station } = device;
    if (station || origin.site !== source.origin.site || member?.station !== source.member?.station) continue;
    for (const id of member ? [member.topic, `${member.topic}@${member.node}`] : [deviceIdOf(origin)])
      if (!devices.has(id) || device.freshUntil > (devices.get(id)?.freshUntil ?? 0)) devices.set(id, device);
  }
  return devices;
}

export const baysOf = (station: ShownStation): ShownBay[] =>
  (station.layout ?? []).map((bay) => ({
    ...{ key: JSON.stringify([station.key, bay.name]), station, bay },
    relay: bay.relay === undefined ? undefined : station.devices.get(bay.relay),
  }));
