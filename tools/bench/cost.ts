// The scenarios that measure processor time and memory, over Modbus TCP.
import { setTimeout as sleep } from 'node:timers/promises';
import { serveFloats, serveRelays } from './counterpart';
import { onTab, ourBus, ourRelay, peerClient, peerReader, sink, units } from './flows';
import type { Reading } from './protocol';
import { fetchRecording, makeRecording, recordingNodes } from './recording';
import type { Result } from './result';
import { total, type Contender, type NodeRed, type Workshop } from './workshop';

const MEGABYTE = 1e6;
const UNITS_ON_A_BUS = 20;
/** With its young generation at full size from the start, V8 always pretenures what it otherwise does by chance. */
const EAGER_PRETENURING = ['--min-semi-space-size=16'];

/** Unpaced relays, each asked again as soon as it has answered. */
async function inLoops<T>(
  workshop: Workshop,
  contender: Contender,
  count: number,
  work: (nodeRed: NodeRed) => Promise<T>,
): Promise<T> {
  const relays = await serveRelays(count, 'mbap');
  const nodes = [
    contender === 'ours'
      ? ourBus('client', { transport: 'tcp', port: relays.port })
      : peerClient({ clienttype: 'tcp', tcpPort: relays.port }),
    ...units(count).flatMap((unit) => [
      contender === 'ours'
        ? ourRelay('client', unit, String(unit), { interval: 0 })
        : peerReader('modbus-getter', unit),
      sink(String(unit), `client-${unit}`),
    ]),
  ];
  return workshop
    .run(contender, nodes, async (nodeRed) => {
      await sleep(2000);
      for (const unit of units(count))
        await nodeRed.order({ do: 'send', id: `client-${unit}`, msg: { payload: true } });
      return work(nodeRed);
    })
    .finally(() => relays.close());
}

export async function processorTime(workshop: Workshop): Promise<Result[]> {
  const microseconds = async (contender: Contender): Promise<number> => {
    const reading = await inLoops(workshop, contender, 1, (nodeRed) => nodeRed.measure(10, 15));
    return (1e6 * reading.cpuSeconds) / total(reading);
  };
  const [ours, peer] = [await microseconds('ours'), await microseconds('peer')];
  return [
    {
      work: 'CPU for one decoded РС80 state, unpaced',
      target: '0.33 of the peer’s for the raw registers',
      ours: `${ours.toFixed(0)} µs: ${(ours / peer).toFixed(2)}`,
      peer: `${peer.toFixed(0)} µs`,
      isMet: ours <= 0.33 * peer,
    },
  ];
}

const FLOATS = 60;
const TABLE = [
  'name,address,type',
  ...units(FLOATS).map((number) => `v${number},${2 * (number - 1)},float32`),
].join('\n');
const DECODING = `const bytes = msg.responseBuffer.buffer, values = {};
for (let index = 0; index < ${FLOATS}; index++) values['v' + (index + 1)] = bytes.readFloatBE(4 * index);
return { payload: { timestamp: new Date().toISOString(), quality: 'good', values } };`;

export async function tableTime(workshop: Workshop): Promise<Result[]> {
  const microseconds = async (contender: Contender): Promise<number> => {
    const meter = await serveFloats(FLOATS);
    const device = { type: 'substation-device', interval: 0, table: TABLE, addressing: 'wire' };
    const nodes =
      contender === 'ours'
        ? [ourBus('client', { transport: 'tcp', port: meter.port }), ourRelay('client', 1, '1', device)]
        : [
            peerClient({ clienttype: 'tcp', tcpPort: meter.port }),
            peerReader('modbus-getter', 1, { adr: 0, quantity: 2 * FLOATS, wires: [['decode'], []] }),
            onTab({ id: 'decode', type: 'function', func: DECODING, outputs: 1, wires: [['sink-1']] }),
          ];
    const reading = await workshop
      .run(contender, [...nodes, sink('1', 'client-1')], async (nodeRed) => {
        await sleep(2000);
        await nodeRed.order({ do: 'send', id: 'client-1', msg: { payload: true } });
        return nodeRed.measure(10, 15);
      })
      .finally(() => meter.close());
    return (1e6 * reading.cpuSeconds) / total(reading);
  };
  const [ours, peer] = [await microseconds('ours'), await microseconds('peer')];
  return [
    {
      work: `CPU for a table device of ${FLOATS} floats, unpaced`,
      target: 'half of the peer’s with a Function node',
      ours: `${ours.toFixed(0)} µs: ${(ours / peer).toFixed(2)}`,
      peer: `${peer.toFixed(0)} µs`,
      isMet: ours <= peer / 2,
    },
  ];
}

async function pollBuses(
  workshop: Workshop,
  count: number,
  seconds: number,
  nodeFlags?: string[],
): Promise<Reading> {
  const lines = await Promise.all(
    units(count).map(() => serveRelays(UNITS_ON_A_BUS, 'mbap', 115_200, false)),
  );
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

/** The heap after a collection varies by about this much with what is in flight. */
const HEAP_NOISE = 0.5;

export async function millionPolls(workshop: Workshop): Promise<Result[]> {
  const [before, after] = await inLoops(workshop, 'ours', 8, async (nodeRed) => {
    const heapAfter = async (polls: number): Promise<number> => {
      await nodeRed.untilCounted(polls);
      return (await nodeRed.order({ do: 'collectGarbage' })).heap / MEGABYTE;
    };
    return [await heapAfter(100_000), await heapAfter(1_000_000)] as const;
  });
  return [
    {
      work: 'a million polls',
      target: 'no growth of the heap',
      ours: `${before.toFixed(1)} MB before, ${after.toFixed(1)} MB after`,
      isMet: after - before < HEAP_NOISE,
    },
  ];
}

/** From an input to the message with every form of the recording, and by how much the peak of memory rose. */
async function download(workshop: Workshop, samples: number): Promise<Reading & { growth: number }> {
  const relays = await serveRelays(1, 'mbap');
  makeRecording(relays, samples);
  const nodes = [ourBus('bus', { transport: 'tcp', port: relays.port }), ...recordingNodes('bus')];
  return workshop
    .run('ours', nodes, async (nodeRed) => {
      await sleep(5000);
      const before = await nodeRed.order({ do: 'watchStalls' });
      const after = await fetchRecording(nodeRed);
      return { ...after, growth: after.peakRss - before.peakRss };
    })
    .finally(() => relays.close());
}

export async function longestOscillogram(workshop: Workshop): Promise<Result[]> {
  const [quarter, whole] = [await download(workshop, 16_384), await download(workshop, 65_535)];
  const costOf = ({ seconds, growth }: typeof whole): string =>
    `${seconds.toFixed(1)} s, ${(growth / MEGABYTE).toFixed(0)} MB`;
  return [
    {
      work: 'a 65,535-sample oscillogram, unpaced',
      target: '4 times the time of a quarter of it; no stall over 20 ms',
      ours: `${costOf(whole)} (a quarter: ${costOf(quarter)}); longest stall ${whole.longestStall.toFixed(0)} ms`,
      isMet: whole.seconds <= 4 * quarter.seconds && whole.longestStall <= 20,
    },
  ];
}
