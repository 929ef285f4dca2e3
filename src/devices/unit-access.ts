import type { Bus } from '../bus/bus';
import type { SendOptions } from '../bus/job';
import { DeviceException, ignoreLastingRefusal, ILLEGAL_ADDRESS } from '../modbus/exceptions';
import { StandardFunctions } from '../modbus/standard-functions';
import type { RegisterImage } from '../registers/image';
import type { PlannedRead, Read, ReadPlan } from '../registers/read-plan';
import { SharedUnit } from './shared-unit';

/** The way to one unit at one priority: standard functions, vendor functions through `send`, and read plans. */
export class UnitAccess extends StandardFunctions {
  readonly unit: number;
  readonly #refusedReads: WeakSet<PlannedRead>;

  constructor(bus: Bus, unit: number, options: SendOptions) {
    super((request) => bus.send(unit, request, options));
    this.unit = unit;
    this.#refusedReads = SharedUnit.of(bus, unit).refusedReads;
  }

  /** Carries out a plan, and puts what it brings into the image. */
  async load(plan: ReadPlan, image: RegisterImage): Promise<void> {
    for (const read of plan) {
      if (!this.#refusedReads.has(read) && (await this.#tryAcrossHoles(read, image))) continue;
      for (const part of read.withoutHoles) await this.#fetch(part, image);
      // Only now is it clear that the holes were to blame.
      this.#refusedReads.add(read);
    }
  }

  /** For what a state can do without: where the device refuses for good, the values become unknown. */
  async loadIfServed(plan: ReadPlan, image: RegisterImage): Promise<void> {
    for (const read of plan) {
      try {
        await this.load([read], image);
      } catch (error) {
        ignoreLastingRefusal(error);
        image.forget(read);
      }
    }
  }

  async #tryAcrossHoles(read: PlannedRead, image: RegisterImage): Promise<boolean> {
    try {
      await this.#fetch(read, image);
      return true;
    } catch (error) {
      const mayBeTheHoles = error instanceof DeviceException && error.exception === ILLEGAL_ADDRESS;
      if (mayBeTheHoles && read.withoutHoles.length > 1) return false;
      throw error;
    }
  }

  async #fetch({ space, address, count }: Read, image: RegisterImage): Promise<void> {
    image.store(space, address, await this.read(space, address, count));
  }
}
