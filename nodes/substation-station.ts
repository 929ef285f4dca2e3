import type { NodeAPI } from 'node-red';
import { simulateStation } from '../src/simulator/simulated-station';
import { STATION_FORMAT } from '../src/station/memory';
import { Station } from '../src/station/station';
import { defineNode, type Start } from './runtime/define-node';
import { deployGate } from './runtime/deploys';
import { nodeStores } from './runtime/node-stores';
import { stationOwnership } from './runtime/ownership';
import { tellProblems } from './runtime/station-problems';
import { outletsOf, registerStation } from './runtime/stations';

const TYPE = 'substation-station';

export = (RED: NodeAPI): void => {
  const openStore = nodeStores(RED, TYPE, STATION_FORMAT);

  const start: Start = (host, onClose) => {
    const { id } = host.node;
    const ownership = stationOwnership(host, () => station);
    const station: Station = new Station(host.config, {
      store: openStore(host, onClose, ownership),
      // Its events leave through every `substation-bays` node, so it waits for the receivers of all.
      async ready(closed) {
        await deployGate(RED)(closed, outletsOf(id)[0]?.node);
        for (const outlet of outletsOf(id)) await outlet.ready(closed);
      },
      untilStored() {
        const waits = outletsOf(id).flatMap((outlet) => outlet.untilStored() ?? []);
        return waits.length > 0 ? Promise.all(waits).then((all) => all.every(Boolean)) : undefined;
      },
    });
    onClose(() => station.close());
    onClose(simulateStation(station));
    onClose(registerStation(id, station));
    station.events.listen((event) => outletsOf(id).forEach((outlet) => outlet.send(event)));
    // A config node reaches no Catch node by itself.
    const raise = (error: unknown): void => (outletsOf(id)[0] ?? host).raise(error);
    station.failures.listen(raise);
    onClose(tellProblems(station, { raise, warn: (text) => host.warn(text) }));
    return { commands: {}, otherwise: () => undefined };
  };
  defineNode(RED, TYPE, start);
};
