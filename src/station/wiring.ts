import { positionOfContacts } from '../device/breaker';
import type { Device } from '../device/device';
import { SWITCHES, type SwitchName } from './layout';
import type { Member } from './members';
import type { Problem } from './sheet/cells';
import { hasBreakerContacts, linkSheet, type LinkedPoint, type NamedDevice } from './sheet/links';
import type { Bay, Contact, Sheet } from './sheet/sheet';
import type { Position, Positions } from './state';

export type Source = LinkedPoint<Member>;
/** Null if it is not known. */
export type ValueOf = (source: Source) => unknown;

/** Where each value of a sheet comes from, among the devices that run now. */
export class Wiring {
  readonly problems: readonly Problem[];
  /** The devices that the sheet names. */
  readonly members: ReadonlySet<Member>;
  /** The one that shows the Local key. */
  readonly keyDevice: Member | undefined;
  readonly #relays = new Map<Bay, Member>();
  readonly #unlinked: readonly Bay[];
  readonly #points = new Map<string, Source>();

  constructor(sheet: Sheet, members: Iterable<Member>, localPoint: Contact | undefined) {
    const { problems, relays, points } = linkSheet(sheet, [...members].map(named), localPoint);
    this.problems = [...sheet.problems, ...problems];
    for (const [bay, { member }] of relays) this.#relays.set(bay, member);
    this.#unlinked = sheet.bays.filter((bay) => bay.relay !== undefined && !relays.has(bay));
    for (const [id, { device, path }] of points) this.#points.set(id, { device: device.member, path });
    this.keyDevice = this.sourceOf(localPoint?.point)?.device;
    this.members = new Set([
      ...this.#relays.values(),
      ...[...this.#points.values()].map((one) => one.device),
    ]);
  }

  get isBad(): boolean {
    return this.problems.some(({ isWarning }) => !isWarning);
  }

  relayOf(bay: Bay): Member | undefined {
    return this.#relays.get(bay);
  }

  /** By the unit, whichever node asks. Only a bad sheet gives more than one. */
  baysOf({ shared }: Device): Bay[] {
    return [...this.#relays].flatMap(([bay, { device }]) => (device.shared === shared ? [bay] : []));
  }

  /** Its own. One that is in no bay may be the relay of any bay whose relay is not found. */
  possibleBaysOf(device: Device): readonly Bay[] {
    const own = this.baysOf(device);
    return own.length > 0 ? own : this.#unlinked;
  }

  sourceOf(point: string | undefined): Source | undefined {
    return point === undefined ? undefined : this.#points.get(point);
  }

  /** What a switch's position is made of. */
  sourcesOf(bay: Bay, name: SwitchName): Source[] {
    const ofRelay = this.#ofRelay(bay, name);
    if (ofRelay) return [ofRelay];
    const contacts = [bay.contacts[`${name}Closed`], bay.contacts[`${name}Open`]];
    return contacts.flatMap((contact) => this.sourceOf(contact?.point) ?? []);
  }

  positionsOf(bay: Bay, valueOf: ValueOf): Positions {
    const [breaker = null, disconnector = null, earthing = null] = SWITCHES.map((name) => {
      const ofRelay = this.#ofRelay(bay, name);
      if (ofRelay) return valueOf(ofRelay) as Position;
      const [closed, open] = [bay.contacts[`${name}Closed`], bay.contacts[`${name}Open`]];
      return positionOfContacts(closed && this.isOn(closed, valueOf), open && this.isOn(open, valueOf));
    });
    return { breaker, disconnector, earthing };
  }

  isOn({ point, isInverted }: Contact, valueOf: ValueOf): boolean | null {
    const source = this.sourceOf(point);
    const value = source && valueOf(source);
    return typeof value === 'boolean' ? value !== isInverted : null;
  }

  #ofRelay(bay: Bay, name: SwitchName): Source | undefined {
    const device = name === 'breaker' && !hasBreakerContacts(bay) ? this.#relays.get(bay) : undefined;
    const path = device?.device.model.bay?.position;
    return device && path !== undefined ? { device, path } : undefined;
  }
}

function named(member: Member): NamedDevice & { member: Member } {
  const { node, topic, device } = member;
  const inputs = [device.config.closedInput, device.config.openInput].filter(Boolean);
  return {
    member,
    node,
    topic,
    model: device.model,
    unit: device.shared,
    inputs,
  };
}
