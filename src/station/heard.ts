// Stations as a receiver hears them. Two may have relays with one topic, so it must know whose each device is.
import type { StateMessage } from '../live/message';
import { deviceIdOf } from '../live/origin';
import type { LiveDevice, Picture } from '../live/picture';
import { shaped, text } from '../support/shape';
import { valueAt } from '../support/tree';
import { readLayout } from './diagram/received';
import type { Layout } from './layout';

/** A site sends it along as `msg.device.member`. */
export interface Membership {
  /** The id of the station's config node. */
  readonly station: string;
  readonly node: string;
  /** As the node has it, whatever a flow has made of it since. Empty for a `substation-bays` node. */
  readonly topic: string;
}

const isMembership = shaped<Membership>({ station: text, node: text, topic: text });

/** What a receiver keeps beside each device. A station is one of them. */
export interface Kept {
  member?: Membership;
  /** `layout` is undefined if it cannot be read. `isOwn`: its `substation-bays` node is of this Node-RED. */
  station?: { readonly name: string | null; readonly layout: Layout | undefined; readonly isOwn: boolean };
}

/** Of a node that runs in this process. */
export type MembershipOf = (node: string | null) => Membership | undefined;

/** @param tag `msg.device` */
export function takeState<Extra extends Kept>(
  picture: Picture<Extra>,
  message: StateMessage,
  tag: unknown,
  membershipOf: MembershipOf,
): LiveDevice & Extra {
  const { device } = picture.takeState(message);
  const { site, sender, name } = message.origin;
  const [member, bays] = [valueAt(tag, ['member']), valueAt(tag, ['bays'])];
  const own = site === null ? membershipOf(sender) : undefined;
  // Its last state may have been on its way when the node stopped.
  const isOwn = own !== undefined || device.station?.isOwn === true;
  if (own || !(isOwn || device.isLocal)) device.member = own ?? (isMembership(member) ? member : undefined);
  device.station = bays === undefined ? undefined : { name, layout: readLayout(bays), isOwn };
  return device;
}

/** Those by which a sheet may name it. A site that has only MQTT nodes does not say whose a device is. */
export const sheetIdsOf = ({ origin, member }: LiveDevice & Kept): string[] =>
  member ? [member.topic, `${member.topic}@${member.node}`] : [deviceIdOf(origin)];

/** By each id that a sheet may use for them. Null where two devices have one id. */
export function devicesOfStation<Device extends LiveDevice & Kept>(
  picture: Pick<Picture, 'isFresh'>,
  site: string | null,
  station: string | undefined,
  all: readonly Device[],
): Map<string, Device | null> {
  const own = all.filter(
    (one) => !one.station && one.origin.site === site && one.member?.station === station,
  );
  const devices = new Map<string, Device | null>();
  for (const device of own) {
    for (const id of sheetIdsOf(device)) {
      const other = devices.get(id);
      if (other === undefined || (other && !picture.isFresh(other))) devices.set(id, device);
      else if (other && picture.isFresh(device) && other.origin.id !== device.origin.id)
        devices.set(id, null);
    }
  }
  return devices;
}
