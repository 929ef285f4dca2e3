// Polling by interval, as most flows do.
import { serveGateways, type Gateway } from './counterpart';
import { ourBus, ourRelay, peerClient, peerReader, sink } from './flows';
import type { Metrics } from './protocol';
import { percentile, type Result } from './result';
import { total, type Contender, type Setup } from './setup';

const BUSES = 25;
const RELAYS_ON_A_BUS = 4;
const INTERVAL = 200;
const DUE_A_SECOND = (1000 * BUSES * RELAYS_ON_A_BUS) / INTERVAL;
/** The machine's speed drifts, so the contenders take turns. Seconds. */
const RUNS = { count: 3, settling: 15, counted: 20 };

const FLOWS: Readonly<Record<Contender, (gateway: Gateway, bus: string) => object[]>> = {
  ours: ({ port, units }, bus) => [
    ourBus(bus, { transport: 'tcp', port }),
    ...units.map((unit) => ourRelay(bus, unit, 'all', { interval: INTERVAL })),
  ],
  peer: ({ port, units }, server) => [
    peerClient({ id: server, clienttype: 'tcp', tcpPort: port }),
    ...units.map((unit) =>
      peerReader('modbus-read', unit, { server, rate: INTERVAL, rateUnit: 'ms', wires: [['sink-all'], []] }),
    ),
  ],
};

export async function pollByInterval(setup: Setup, contender: Contender): Promise<Metrics> {
  const gateways = await serveGateways(BUSES, RELAYS_ON_A_BUS);
  const nodes = gateways.flatMap((gateway, index) => FLOWS[contender](gateway, `bus${index}`));
  return setup
    .run(contender, [...nodes, sink('all')], (nodeRed) => nodeRed.measure(RUNS.settling, RUNS.counted))
    .finally(() => Promise.all(gateways.map((gateway) => gateway.close())));
}

const costOf = (metrics: Metrics): number => (1e6 * metrics.cpuSeconds) / total(metrics);
const costIn = (runs: Metrics[]): number => percentile(runs.map(costOf), 0.5);
const shareIn = (runs: Metrics[]): number =>
  Math.min(...runs.map((metrics) => total(metrics) / metrics.seconds / DUE_A_SECOND));

const describe = (runs: Metrics[]): string =>
  `${costIn(runs).toFixed(0)} µs (${runs.map((run) => costOf(run).toFixed(0)).join(', ')}), ${(100 * shareIn(runs)).toFixed(0)}% of the polls`;

export async function pollingTime(setup: Setup): Promise<Result[]> {
  const [ours, peer]: [Metrics[], Metrics[]] = [[], []];
  for (let run = 0; run < RUNS.count; run++) {
    ours.push(await pollByInterval(setup, 'ours'));
    peer.push(await pollByInterval(setup, 'peer'));
  }
  const ratio = costIn(ours) / costIn(peer);
  return [
    {
      work: `CPU for one state: ${BUSES * RELAYS_ON_A_BUS} РС80 on ${BUSES} TCP buses, every ${INTERVAL} ms`,
      target: 'the peer’s for the raw registers',
      ours: `${ratio.toFixed(2)}: ${describe(ours)}`,
      peer: describe(peer),
      isMet: ratio <= 1 && shareIn(ours) >= 0.99,
    },
  ];
}
