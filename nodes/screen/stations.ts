// The stations that feed a screen, and the devices that their sheets name.
import type { Node, NodeAPI } from 'node-red';
import { recognise } from '../../src/live/message';
import type { LiveDevice, Picture } from '../../src/live/picture';
import { devicesOfStation, takeState, type Kept } from '../../src/station/heard';
import type { BayLayout, Layout } from '../../src/station/layout';
import { membershipOf } from '../runtime/membership';
import { pollingNodeOf } from '../runtime/polls';
import { outletsOf, stationBehind } from '../runtime/stations';
import { feeds } from '../runtime/wires';
import { keyOf } from './device-view';
import type { DeviceView } from './protocol';

export type ScreenDevice = LiveDevice & Kept;

/**
 * A station repeats its state only now and then. A screen that has just started would show its relays as plain
 * bays until then, so it asks the stations that are wired straight to it.
 */
export function askWiredStations(RED: NodeAPI, screen: Node, picture: Picture<Kept>): void {
  const all = picture.devices.all();
  const polled = all.filter(({ origin }) => pollingNodeOf(origin));
  for (const device of polled) device.member = membershipOf(device.origin.sender);
  const heard = new Set(all.flatMap(({ station, origin }) => (station?.isOwn ? origin.sender : [])));
  const outlets = [...new Set(polled.flatMap(({ member }) => member?.station ?? []))].flatMap(outletsOf);
  for (const { node, topic } of outlets) {
    const station = stationBehind(node.id)?.station;
    if (heard.has(node.id) || !station?.isLoaded || !feeds(RED, node, screen)) continue;
    const device = { name: node.name || station.name, bays: station.layout };
    const message = recognise({ topic, device, deviceNode: node.id, payload: station.state });
    if (message?.kind === 'state') takeState(picture, message, device, membershipOf);
  }
}

export interface ShownStation {
  readonly key: string;
  readonly source: ScreenDevice;
  readonly name: string;
  readonly layout: Layout | undefined;
  /** Not checked. Only if the quality is good does it tell positions. */
  readonly state: unknown;
  readonly quality: DeviceView['quality'];
  /** If it runs here. */
  readonly running: ReturnType<typeof stationBehind>;
  /** By each id that a sheet may use for them. Null where two devices have one id. */
  readonly devices: ReadonlyMap<string, ScreenDevice | null>;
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
  const stations = new Map<string, ShownStation>();
  for (const source of all) {
    const { origin, station: told } = source;
    if (!told) continue;
    const isFresh = picture.isFresh(source);
    // A deleted one shows as unknown for as long as its last state would have lasted. Then its relays return.
    if (told.isOwn && !isFresh && !(RED.nodes.getNode(origin.sender ?? '') as unknown)) continue;
    // The station itself is asked, since its last message may be from before a deploy.
    const running = told.isOwn && isFresh ? stationBehind(origin.sender) : undefined;
    const { layout, state } = running?.station ?? { layout: told.layout, state: source.state };
    const isOld = !isFresh || (told.isOwn && !running);
    const quality = isOld ? 'old' : (running?.station.state.quality ?? picture.qualityOf(source));
    const id = running?.id ?? source.member?.station;
    const key = id === undefined ? keyOf(source) : `${origin.site ?? ''}/${id}`;
    if (stations.has(key) && isOld) continue;
    const [name, devices] = [told.name ?? origin.topic, devicesOfStation(picture, origin.site, id, all)];
    stations.set(key, { key, source, name, layout, state, quality, running, devices });
  }
  return [...stations.values()].sort(
    (a, b) => a.name.localeCompare(b.name, undefined, { numeric: true }) || a.key.localeCompare(b.key),
  );
}

export function baysOf(station: ShownStation): ShownBay[] {
  const { key, layout = [], running, devices } = station;
  return layout.map((bay) => {
    // Of two nodes that read one relay, the one that the station goes by.
    const linked = bay.relay === undefined ? undefined : running?.station.relayOf(bay.name);
    const relay = (linked && devices.get(`${linked.topic}@${linked.node}`)) ?? devices.get(bay.relay ?? '');
    return { key: JSON.stringify([key, bay.name]), station, bay, relay: relay ?? undefined };
  });
}
