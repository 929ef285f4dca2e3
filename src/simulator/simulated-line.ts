import type { ModelId } from '../devices/model';
import { systemClock, type Clock } from '../support/clock';
import { TimeZone } from '../support/time-zone';
import { SimulatedAlfalog } from './devices/alfalog';
import { SimulatedK3201 } from './devices/k3201';
import { SimulatedRecorder4ch } from './devices/recorder4ch';
import { SimulatedRs80 } from './devices/rs80';
import { SimulatedRs83c } from './devices/rs83c';
import type { SimulatedDevice, Surroundings } from './simulated-device';

const SIMULATORS = {
  rs80: SimulatedRs80,
  rs83c: SimulatedRs83c,
  alfalog: SimulatedAlfalog,
  recorder4ch: SimulatedRecorder4ch,
  k3201: SimulatedK3201,
} as const satisfies Record<ModelId, new (surroundings: Surroundings) => SimulatedDevice>;

export type SimulatorOf<Id extends ModelId> = InstanceType<(typeof SIMULATORS)[Id]>;

export interface SimulatedLineOptions {
  clock?: Clock;
  /** In which the devices' clocks are set. Default: the host's. */
  timezone?: TimeZone;
}

/** Simulated devices on one line. */
export class SimulatedLine {
  readonly clock: Clock;
  readonly #timezone: TimeZone;
  #devices: SimulatedDevice[] = [];

  constructor({ clock = systemClock, timezone = new TimeZone() }: SimulatedLineOptions = {}) {
    this.clock = clock;
    this.#timezone = timezone;
  }

  /** Puts a new device on the line, in place of any at that address. */
  add<Id extends ModelId>(model: Id, unit: number): SimulatorOf<Id> {
    const device = new SIMULATORS[model]({ unit, clock: this.clock, timezone: this.#timezone });
    this.#devices = [...this.#devices.filter((other) => other.unit !== unit), device];
    return device as SimulatorOf<Id>;
  }

  at(unit: number): SimulatedDevice | undefined {
    return this.#devices.find((device) => device.unit === unit);
  }

  /** The reply's PDU, or undefined for silence. */
  answer(unit: number, pdu: Buffer): Buffer | undefined {
    const device = this.at(unit);
    return device?.isOnline ? device.answer(pdu) : undefined;
  }
}
