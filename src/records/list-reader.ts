import type { SendOptions } from '../bus/job';
import type { Device } from '../devices/device';
import { badRecordsError, imageOf, vendorRequest, type ListLayout } from '../devices/rs-family/journal';
import * as rs80 from '../devices/rs80/model';
import * as rs83c from '../devices/rs83c/model';
import type { UnitAccess } from '../devices/unit-access';
import { ignoreLastingRefusal } from '../modbus/exceptions';
import { fixedReply } from '../modbus/request';
import { planReads } from '../registers/read-plan';
import { digitsOf } from '../support/time-zone';

export interface Size {
  readonly capacity: number;
  readonly count: number;
}

/** The content of a record in hex. Empty where the device counts a record but sends zeros. */
export type Content = string;

const SIZE_REPLY_LENGTH = 5;

/** The single requests by which a device's list of records is read. */
export class ListReader {
  readonly layout: ListLayout;
  readonly access: UnitAccess;
  readonly #device: Device;

  constructor(device: Device, layout: ListLayout, options: SendOptions) {
    this.#device = device;
    this.layout = layout;
    this.access = device.access(options);
  }

  /** The serial number, or 0 if the device keeps it to itself. Throws WRONG_DEVICE. */
  async identify(): Promise<number> {
    await this.#device.ruleOutOtherModels(this.access);
    const { serialNumber } = (this.#device.model.id === 'rs80' ? rs80 : rs83c).identity;
    const image = this.#device.newImage();
    await this.access.load(planReads([serialNumber]), image).catch(ignoreLastingRefusal);
    return serialNumber.decode(image) ?? 0;
  }

  async size(): Promise<Size> {
    const code = this.layout.functionCode;
    const reply = await this.access.send(vendorRequest(code, 0, 0, fixedReply([code, 0], SIZE_REPLY_LENGTH)));
    const [capacity, count] = [reply.readUInt16BE(1), reply.readUInt16BE(3)];
    if (capacity > 0 && count <= capacity) return { capacity, count };
    throw badRecordsError(`It claims to hold ${count} records, with room for ${capacity}`);
  }

  /** As many records as fit in one frame, from index `from` and before index `end`. */
  async frame(from: number, end: number): Promise<Content[]> {
    const count = Math.min(this.layout.perFrame, end - from);
    const reply = await this.access.send(this.layout.request(from + 1, count));
    return this.layout.split(reply, count).map((content) => content.toString('hex'));
  }

  /** The record's time on the device's wall clock, in milliseconds; null if it is impossible. */
  timeOf(content: Content): number | null {
    const image = imageOf(Buffer.from(content, 'hex'), this.#device.bus.settings.timezone);
    const wall = this.layout.time.wallTime(image);
    return wall && digitsOf(wall);
  }
}
