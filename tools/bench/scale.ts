// Thousands of devices in one process, over Modbus TCP.
import { serveGateways } from './counterpart';
import { ourBus, ourRelay, sink } from './flows';
import type { Metrics } from './protocol';
import { MEGABYTE, type Result } from './result';
import { total, type NodeRed, type Setup } from './setup';

const UNITS_ON_A_BUS = 20;
/** With its young generation at full size from the start, V8 always pretenures what it otherwise does by chance. */
const EAGER_PRETENURING = ['--min-semi-space-size=16'];

/** Seconds for all devices to begin. */
const SETTLING = 15;

async function pollBuses<T>(
  setup: Setup,
  count: number,
  work: (nodeRed: NodeRed) => Promise<T>,
  nodeFlags?: string[],
): Promise<T> {
  const lines = await serveGateways(count, UNITS_ON_A_BUS, 115_200);
  const nodes = lines.flatMap(({ port, units }, index) => [
    ourBus(`bus${index}`, { transport: 'tcp', port, baudRate: 115_200 }),
    ...units.map((unit) => ourRelay(`bus${index}`, unit, 'all', { interval: 1000 })),
  ]);
  return setup
    .run('ours', [...nodes, sink('all')], work, { nodeFlags })
    .finally(() => Promise.all(lines.map((line) => line.close())));
}

const cores = ({ cpuSeconds, seconds }: Metrics): number => cpuSeconds / seconds;
const percent = (share: number): string => `${(100 * share).toFixed(1)}%`;

function rowOf(
  when: string,
  metrics: Metrics,
  devices: number,
  most: { cores: number; megabytes: number },
): Result {
  const due = Math.max(total(metrics), devices * Math.floor(metrics.seconds));
  const megabytes = metrics.peakRss / MEGABYTE;
  const cost = `${cores(metrics).toFixed(2)} core, ${megabytes.toFixed(0)} MB`;
  const arrival = `${percent(total(metrics) / due)} came, at most ${(metrics.longestGap / 1000).toFixed(1)} s apart`;
  return {
    work: `${devices} devices on ${devices / UNITS_ON_A_BUS} TCP buses, each once a second: ${when}`,
    target: `99% on time, ${most.cores} core, ${most.megabytes} MB`,
    ours: `${percent(metrics.onTime / due)}, ${cost}; ${arrival}`,
    isMet: metrics.onTime / due >= 0.99 && cores(metrics) <= most.cores && megabytes <= most.megabytes,
  };
}

export async function manyDevices(setup: Setup): Promise<Result[]> {
  // V8 makes its first full collection of a busy process after 100 s, and memory peaks just before it.
  const atFirst = (nodeRed: NodeRed): Promise<Metrics> => nodeRed.measure(SETTLING, 120);
  const idle = await pollBuses(setup, 0, (nodeRed) => nodeRed.measure(SETTLING, 1));
  const tenth = await pollBuses(setup, 25, (nodeRed) => nodeRed.measure(SETTLING, 60));
  const thousand = await pollBuses(setup, 50, atFirst, EAGER_PRETENURING);
  const [many, later] = await pollBuses(
    setup,
    250,
    async (nodeRed) => [await atFirst(nodeRed), await nodeRed.measure(0, 300)] as const,
  );
  const growth = [
    cores(many) / cores(tenth),
    (later.peakRss - idle.peakRss) / (tenth.peakRss - idle.peakRss),
  ];
  const mostForMany = { cores: 0.7, megabytes: 500 };
  return [
    rowOf('the first two minutes', thousand, 1000, { cores: 0.5, megabytes: 300 }),
    rowOf('the first two minutes', many, 5000, mostForMany),
    rowOf('the next five', later, 5000, mostForMany),
    {
      work: 'the CPU and the added memory of 5000 devices against those of 500',
      target: '11 times',
      ours: `${growth.map((times) => times.toFixed(1)).join(' and ')} times`,
      isMet: growth.every((times) => times <= 11),
    },
  ];
}
