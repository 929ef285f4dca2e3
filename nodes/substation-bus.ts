import type { NodeAPI, NodeDef } from 'node-red';
import type { BusConfig } from '../src/bus/settings';
import { createBus } from '../src/connect';
import { asSubstationError, SubstationError } from '../src/support/errors';
import { addRoutes } from './admin/routes';
import { showBus } from './admin/running';
import { BUS_TYPE, type BusNode } from './runtime/bus-node';

export = (RED: NodeAPI): void => {
  addRoutes(RED);
  RED.nodes.registerType(BUS_TYPE, function (this: BusNode, config: NodeDef & BusConfig) {
    RED.nodes.createNode(this, config);
    try {
      this.line = createBus(config);
    } catch (error) {
      // Each node on this bus reports it, where Catch and Status can see.
      this.line = asSubstationError(error, 'BAD_CONFIG');
    }
    showBus(this);
    const bus = this.line;
    if (bus instanceof SubstationError) return;
    bus.demand.overloaded.listen((demand) => {
      this.warn(
        `The polls on ${bus.linkName} need ${Math.round(100 * demand)}% of the line's time, so they run late, in equal shares. ` +
          'Lengthen their intervals, raise the speed, or split the line to lower the load.',
      );
    });
    this.on('close', (done: () => void) => void bus.close().then(() => done()));
  });
};
