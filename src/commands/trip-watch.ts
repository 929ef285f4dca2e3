import type { Breaker } from '../device/breaker';
import type { Device } from '../device/device';
import type { Field } from '../registers/field';
import { label, type Label } from '../support/label';
import { look } from './breaker';

type Read = <T>(field: Field<T>) => T | null;

/** Notices whether a relay trips or goes offline, from now on. */
export class TripWatch {
  /** What `see` needs. */
  readonly fields: readonly Field[];
  /** Settles once there is something to compare with. */
  readonly begun: Promise<void>;
  readonly #device: Device;
  readonly #breaker: Breaker;
  readonly #outages: number;
  #last: { count: number | null; flags: (boolean | null)[] } | undefined;
  #finding: Label | undefined;

  constructor(device: Device, breaker: Breaker) {
    this.#device = device;
    this.#breaker = breaker;
    this.#outages = device.bus.units.get(device.unit).outages;
    this.fields = [breaker.tripCounter, ...breaker.latches, ...breaker.trips];
    this.begun = this.#begin();
  }

  /** Completes "The relay …". */
  get finding(): Label | undefined {
    if (this.#device.bus.units.get(this.#device.unit).outages !== this.#outages) this.seeOffline();
    return this.#finding;
  }

  see(read: Read): void {
    const { tripCounter, latches, trips } = this.#breaker;
    const now = { count: read(tripCounter), flags: [...latches, ...trips].map(read) };
    const last = this.#last ?? now;
    if (now.flags.some((isSet, index) => isSet && !last.flags[index]))
      this.#finding ??= label('has tripped', 'сработало');
    // The counter shows a trip under a standing latch, but it counts the records of reclosures too.
    if (now.count !== last.count)
      this.#finding ??= label('has tripped or recorded a reclosure', 'сработало или записало АПВ');
    this.#last = now;
  }

  seeOffline(): void {
    this.#finding ??= label('has been offline', 'теряло связь');
  }

  /** The last poll is what the operator has seen, so a trip since then counts too. */
  async #begin(): Promise<void> {
    const device = this.#device;
    if (device.isUpToDate && device.lastRead(this.#breaker.tripCounter) !== null) {
      this.see((field) => device.lastRead(field));
      return;
    }
    await look(device, device.access({ priority: 'command' }), this.fields).then(
      (image) => this.see((field) => field.decode(image)),
      () => this.seeOffline(),
    );
  }
}
