import { findModel } from '../device/known-models';
import type { Model } from '../device/model';
import type { Identify } from './device-ids';
import { fullIdOf, isSameUnit, pathOf, type Origin } from './origin';

/** Beyond this many, the devices that are not in use are forgotten. */
const MAX_DEVICES = 20_000;

export interface ListedDevice {
  /** Its full id, unless two nodes read one device under one topic. It does not change while it is in use. */
  key: string;
  origin: Origin;
  model: Model | undefined;
  /** A message has come from it since the start, and its node has not stopped since. */
  isLive: boolean;
}

export interface TableParts<Device> {
  readonly identify: Identify;
  readonly isRunning: (node: string) => boolean;
  readonly create: (listed: ListedDevice) => Device;
  /** The devices that the table's user still holds something of. */
  readonly inUse: () => ReadonlySet<unknown>;
}

/**
 * A flow has removed `msg.device`, so what is already known stays. A station or a line never has a model,
 * and may start again with another name or none.
 */
function lacksTag({ model, name }: Origin, known: ListedDevice): boolean {
  return model === null && (known.origin.model !== null || (name === null && known.isLive));
}

/** The devices that a receiver has heard of, by id and by the node that reads them. */
export class DeviceTable<Device extends ListedDevice> {
  readonly #byKey = new Map<string, Device>();
  readonly #bySender = new Map<string, Set<Device>>();
  readonly #toRename = new WeakSet<Device>();
  readonly #parts: TableParts<Device>;

  constructor(parts: TableParts<Device>) {
    this.#parts = parts;
  }

  all(): Device[] {
    return [...this.#byKey.values()];
  }

  get(key: string): Device | undefined {
    return this.#byKey.get(key);
  }

  sentBy(sender: string | null): Device[] {
    return [...(this.#bySender.get(sender ?? '') ?? [])];
  }

  /** The device that a message is from, brought up to date with what the message says of it. */
  resolve(given: Origin): Device {
    const origin = this.#parts.identify(given);
    // A node of this process may have been given another topic. Elsewhere, a flow may have made two devices of one.
    const isIt = ({ origin: other }: Device): boolean =>
      isSameUnit(other, origin) &&
      (other.topic === origin.topic || (origin.model !== null && this.#parts.isRunning(origin.sender ?? '')));
    const known = this.sentBy(origin.sender).find(isIt);
    if (known && (!known.isLive || this.#toRename.has(known))) this.#rename(known, origin);
    const device = known ?? this.#byKey.get(this.#keyFor(origin)) ?? this.add(this.#keyFor(origin), origin);
    const after = lacksTag(origin, device) ? device.origin : origin;
    this.#bind(device, { ...after, sender: origin.sender ?? device.origin.sender });
    return device;
  }

  add(key: string, origin: Origin): Device {
    if (this.#byKey.size >= MAX_DEVICES) {
      const inUse = this.#parts.inUse();
      for (const other of this.all()) if (!inUse.has(other)) this.forget(other);
    }
    const device = this.#parts.create({ key, origin, model: undefined, isLive: false });
    this.#byKey.set(key, device);
    this.#bind(device, origin);
    return device;
  }

  forget(device: Device): void {
    this.#byKey.delete(device.key);
    this.#unbind(device);
  }

  /** A node takes over the device of one that no longer runs, but not of one that does. */
  #keyFor(origin: Origin): string {
    const { site, topic, sender } = origin;
    const id = fullIdOf(origin);
    const holder = this.#byKey.get(id)?.origin.sender ?? null;
    const isTaken = sender !== null && holder !== null && holder !== sender && this.#parts.isRunning(holder);
    return isTaken ? `${pathOf(site, topic)}@${sender}` : id;
  }

  /** Its node has started again, perhaps with another topic. It waits until it is idle and the key is free. */
  #rename(device: Device, origin: Origin): void {
    const key = this.#keyFor(origin);
    if (key === device.key && key === fullIdOf(origin)) this.#toRename.delete(device);
    else this.#toRename.add(device);
    if (this.#byKey.has(key) || this.#parts.inUse().has(device)) return;
    this.#byKey.delete(device.key);
    this.#byKey.set((device.key = key), device);
  }

  #bind(device: Device, origin: Origin): void {
    if (device.origin.sender !== origin.sender) this.#unbind(device);
    device.origin = origin;
    if (origin.model !== null && device.model?.id !== origin.model) device.model = findModel(origin.model);
    if (origin.sender === null) return;
    this.#bySender.set(origin.sender, (this.#bySender.get(origin.sender) ?? new Set<Device>()).add(device));
  }

  #unbind(device: Device): void {
    const sender = device.origin.sender ?? '';
    this.#bySender.get(sender)?.delete(device);
    if (this.#bySender.get(sender)?.size === 0) this.#bySender.delete(sender);
  }
}
