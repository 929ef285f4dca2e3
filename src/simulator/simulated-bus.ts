import { Bus } from '../bus/bus';
import type { BusSettings } from '../bus/settings';
import type { ModelId } from '../devices/model';
import { SharedUnit } from '../devices/shared-unit';
import { MemoryLink } from '../link/memory-link';
import type { Clock } from '../support/clock';
import { rtuServer } from './servers';
import { SimulatedLine } from './simulated-line';

/** A bus whose line is in this process. Its frames are real ones. */
export class SimulatedBus extends Bus {
  readonly simulator: SimulatedLine;

  constructor(settings: BusSettings, clock: Clock) {
    const simulator = new SimulatedLine({ clock, timezone: settings.timezone });
    super(new MemoryLink('the simulator', rtuServer(simulator)), settings, clock);
    this.simulator = simulator;
  }

  /** Gives a newly opened device its counterpart. Another model that is in use there stays, as it would in the field. */
  provide(model: ModelId, unit: number): void {
    const present = this.simulator.at(unit)?.model.id;
    const isAlone = SharedUnit.of(this, unit).users === 1;
    if (present === undefined || (present !== model && isAlone)) this.simulator.add(model, unit);
  }
}
