import { Bus } from '../bus/bus';
import type { CheckedBusConfig } from '../bus/config';
import { modelFor } from '../device/known-models';
import type { Model } from '../device/model';
import { SharedUnit } from '../device/shared-unit';
import { MemoryLink } from '../link/memory-link';
import type { Clock } from '../support/clock';
import { rtuServer } from './servers';
import { SimulatedLine } from './simulated-line';

/** A bus whose line is in this process. Its frames are real ones. */
export class SimulatedBus extends Bus {
  readonly simulator: SimulatedLine;

  constructor(config: CheckedBusConfig, clock: Clock) {
    const simulator = new SimulatedLine({ clock, timezone: config.timezone });
    super(new MemoryLink('the simulator', rtuServer(simulator)), config, clock);
    this.simulator = simulator;
  }

  /** Gives a newly opened device its counterpart. Another model that is in use there stays, as it would in the field. */
  provide(which: Model | string, unit: number, config: object = {}): void {
    const model = modelFor(which);
    const present = this.simulator.at(unit)?.model;
    const isAlone = SharedUnit.of(this, unit).users === 1;
    if (present === undefined || (present !== model && isAlone)) this.simulator.add(model, unit);
    this.simulator.at(unit)?.wireAs(config);
  }
}
