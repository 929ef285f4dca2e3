import { modelFor } from '../device/known-models';
import type { BuiltInModels, ModelId } from '../device/model-id';
import type { Model } from '../device/model';
import { systemClock, type Clock } from '../support/clock';
import { TimeZone } from '../support/time-zone';
import { PlainSimulation } from './plain-simulation';
import type { HasSimulation, SimulatedDevice } from './simulated-device';

export interface SimulatedLineOptions {
  clock?: Clock;
  /** In which the devices' clocks are set. Default: the host's. */
  timezone?: TimeZone;
}

/** A built-in model need not have a simulation of its own. */
type SimulationOf<M> = M extends HasSimulation<infer S> ? S : SimulatedDevice;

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
  add<Id extends ModelId>(model: Id, unit: number): SimulationOf<BuiltInModels[Id]>;
  add(model: Model | string, unit: number): SimulatedDevice;
  add(which: Model | string, unit: number): SimulatedDevice {
    const model: Model & Partial<HasSimulation> = modelFor(which);
    const { Simulation = PlainSimulation } = model;
    const device = new Simulation({ model, unit, clock: this.clock, timezone: this.#timezone });
    this.#devices = [...this.#devices.filter((other) => other.unit !== unit), device];
    return device;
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
