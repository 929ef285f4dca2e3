// Thousands of devices in one process, over Modbus TCP.
import { serveGateways } from './counterpart';
import { ourBus, ourRelay, sink, units } from './flows';
import type { Reading } from './protocol';
import { MEGABYTE, type Result } from './result';
import { total, type Workshop } from './workshop';

const UNITS_ON_A_BUS = 20;
/** With its young generation at full size from the start, V8 always pretenures what it otherwise does by chance. */
const EAGER_PRETENURING = ['--min-semi-space-size=16'];

async function pollBuses(
  workshop: Workshop,
  count: number,
  seconds: number,
  nodeFlags?: string[],
): Promise<Reading> {
  const lines = await serveGateways(count, UNITS_ON_A_BUS, 115_200);
  const nodes = lines.flatMap(({ port }, index) => [
    ourBus(`bus${index}`, { transport: 'tcp', port, baudRate: 115_200 }),
    ...units(UNITS_ON_A_BUS).map((unit) => ourRelay(`bus${index}`, unit, 'all', { interval: 1000 })),
  ]);
  return workshop
    .run('ours', [...nodes, sink('all')], (nodeRed) => nodeRed.measure(15, seconds), nodeFlags)
    .finally(() => Promise.all(lines.map((line) => line.close())));
}

const cores = ({ cpuSeconds, seconds }: Reading): number => cpuSeconds / seconds;
const megabytes = (bytes: number): string => `${(bytes / MEGABYTE).toFixed(0)} MB`;
const onTime = (reading: Reading, devices: number): number =>
  reading.onTime / Math.max(total(reading), devices * Math.floor(reading.seconds));

export async function manyDevices(workshop: Workshop): Promise<Result[]> {
  const idle = await pollBuses(workshop, 0, 1);
  // Memory peaks just before the first full collection, which can take 100 s to come.
  const tenth = await pollBuses(workshop, 25, 60);
  const thousand = await pollBuses(workshop, 50, 120, EAGER_PRETENURING);
  const many = await pollBuses(workshop, 250, 120);
  const rowOf = (reading: Reading, devices: number, most: { cores: number; megabytes: number }): Result => ({
    work: `${devices} devices on ${devices / UNITS_ON_A_BUS} TCP buses, each once a second`,
    target: `99% on time, ${most.cores} core, ${most.megabytes} MB`,
    ours: `${(100 * onTime(reading, devices)).toFixed(1)}%, ${cores(reading).toFixed(2)} core, ${megabytes(reading.peakRss)}`,
    isMet:
      onTime(reading, devices) >= 0.99 &&
      cores(reading) <= most.cores &&
      reading.peakRss <= most.megabytes * MEGABYTE,
  });
  const growth = [cores(many) / cores(tenth), (many.peakRss - idle.peakRss) / (tenth.peakRss - idle.peakRss)];
  return [
    rowOf(thousand, 1000, { cores: 0.5, megabytes: 300 }),
    rowOf(many, 5000, { cores: 0.7, megabytes: 500 }),
    {
      work: 'the CPU and the added memory of 5000 devices against those of 500',
      target: '11 times',
      ours: `${growth.map((times) => times.toFixed(1)).join(' and ')} times`,
      isMet: growth.every((times) => times <= 11),
    },
  ];
}
