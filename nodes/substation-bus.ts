import { setMaxListeners } from 'node:events';
import type { NodeAPI, NodeDef } from 'node-red';
import type { BusConfig } from '../src/bus/config';
import { createBus } from '../src/index';
import { asSubstationError, SubstationError } from '../src/support/errors';
import { en, label, LANGUAGES } from '../src/support/label';
import { Properties } from '../src/support/properties';
import { readChoice } from '../src/support/typed-values';
import { addRoutes } from './admin/routes';
import { BUS_TYPE, type BusNode } from './runtime/bus-node';
import { publishUserFolder } from './runtime/file-paths';
import { keepIds, saveIds } from './runtime/identities';
import { keepModemsThroughDeploys } from './runtime/modem-deploys';
import { registerBus } from './runtime/running';
import { warnOfSharedLine } from './runtime/shared-line';
import { nameStationOf } from './runtime/stations';

const STATION = label('a station, or leave it blank', 'подстанция или пустое поле');

export = (RED: NodeAPI): void => {
  addRoutes(RED);
  keepIds(RED);
  keepModemsThroughDeploys(RED);
  publishUserFolder(RED);
  RED.nodes.registerType(BUS_TYPE, function (this: BusNode, config: NodeDef & BusConfig) {
    RED.nodes.createNode(this, config);
    this.errorLanguage = readChoice(config.errorLanguage, LANGUAGES) ?? 'en-US';
    const stopping = new AbortController();
    setMaxListeners(0, (this.stopped = stopping.signal));
    this.on('close', () => stopping.abort());
    try {
      const station = new Properties(config).optionalText('station', STATION);
      this.line = createBus(config);
      if (station !== undefined) nameStationOf(this.line, station);
    } catch (error) {
      // Each node on this bus reports it, where Catch and Status can see.
      this.line = asSubstationError(error, 'BAD_CONFIG');
    }
    registerBus(this);
    const bus = this.line;
    if (bus instanceof SubstationError) return;
    warnOfSharedLine(this, bus);
    bus.warnings.listen((text) => this.warn(text[bus.config.errorLanguage]));
    bus.demand.overloaded.listen((demand) => {
      const load = Math.round(100 * demand);
      const warning = en`The polls on ${bus.linkName} need ${load}% of the line's time, so they run late, in equal shares. Lengthen their intervals, raise the speed, or split the line to lower the load.`
        .ru`Опросу на линии ${bus.linkName} нужно ${load} % её времени, поэтому он запаздывает, одинаково для всех. Увеличьте периоды опроса или скорость либо разделите линию.`;
      this.warn(warning[bus.config.errorLanguage]);
    });
    this.on('close', (done: () => void) => void Promise.all([bus.close(), saveIds()]).then(() => done()));
  });
};
