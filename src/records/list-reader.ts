import type { SendOptions } from '../bus/job';
import type { Device } from '../device/device';
import { imageOf, type ListLayout, type Size } from '../device/journal';
import type { UnitAccess } from '../device/unit-access';
import type { RegisterImage } from '../registers/image';
import { digitsOf } from '../support/time-zone';

/** The content of a record in hex. Empty where the device counts a record but sends zeros. */
export type Content = string;

export const imageFor = ({ bus }: Device, content: Content): RegisterImage =>
  imageOf(Buffer.from(content, 'hex'), bus.config.timezone);

/** The single requests by which a device's list of records is read. */
export class ListReader {
  readonly layout: ListLayout;
  readonly access: UnitAccess;
  readonly signal: AbortSignal | undefined;
  readonly #device: Device;

  constructor(device: Device, layout: ListLayout, options: SendOptions) {
    this.#device = device;
    this.layout = layout;
    this.signal = options.signal;
    this.access = device.access(options);
  }

  /** The serial number, or 0 if the device does not give it. Throws WRONG_DEVICE. */
  async identify(): Promise<number> {
    await this.#device.ruleOutOtherModels(this.access);
    return (await this.#device.readSerialNumber(this.access)) ?? 0;
  }

  /** Null if the list has no counter, or the device does not give it. */
  counter(): Promise<number | null> {
    return this.#device.readIfServed(this.access, this.layout.counter);
  }

  /** The time on the device's clock. */
  clock(): Promise<string | null> {
    return this.#device.readIfServed(this.access, this.#device.model.commands.clock?.shown);
  }

  async size(): Promise<Size> {
    const { access, layout } = this;
    return layout.sizeIn(await this.#device.readAsOwnModel(access, () => access.send(layout.sizeRequest)));
  }

  /** As many records as fit in one frame, from index `from` and before index `end`. */
  async frame(from: number, end: number): Promise<Content[]> {
    const count = Math.min(this.layout.perFrame, end - from);
    const reply = await this.access.send(this.layout.request(from + 1, count));
    return this.layout.split(reply, count).map((content) => content.toString('hex'));
  }

  /** The record's time on the device's wall clock, in milliseconds; null if it is impossible. */
  timeOf(content: Content): number | null {
    const wall = this.layout.time.wallTime(imageFor(this.#device, content));
    return wall && digitsOf(wall);
  }

  /** Whether the record is dated after one reading of the device's clock, and no later than another. */
  isDatedBetween(content: Content, from: string | null, to: string | null): boolean {
    const time = Date.parse(this.layout.time.decode(imageFor(this.#device, content)) ?? '');
    return time > Date.parse(from ?? '') && time <= Date.parse(to ?? '');
  }
}
