// The scenarios that measure processor time and memory, over Modbus TCP.
import { setTimeout as sleep } from 'node:timers/promises';
import { serveRelays } from './counterpart';
import { ourBus, ourRelay, peerClient, peerReader, sink, units } from './flows';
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
      target: 'no more than the peer’s for the raw registers',
      ours: `${ours.toFixed(0)} µs`,
      peer: `${peer.toFixed(0)} µs`,
      isMet: ours <= peer,
    },
  ];
}

async function pollBuses(
  workshop: Workshop,
  count: number,
  seconds: number,
  nodeFlags?: string[],
): Promise<Reading> {
  const lines = await Promise.all(units(count).map(() => serveRelays(UNITS_ON_A_BUS, 'mbap', 115_200)));
  const nodes = lines.flatMap(({ port }, index) => [
    ourBus(`bus${index}`, { transport: 'tcp', port, baudRate: 115_200 }),
    ...units(UNITS_ON_A_BUS).map((unit) => ourRelay(`bus${index}`, unit, 'all', { interval: 1000 })),
  ]);
  return workshop
    .run('ours', [...nodes, sink('all')], (nodeRed) => nodeRed.measure(15, seconds), nodeFlags)
    .finally(() => Promise.all(lines.map((line) => line.close())));
}

export async function manyDevices(workshop: Workshop): Promise<Result[]> {
  // Memory peaks just before the first full collection, which can take 100 s to come.
  const [few, many] = [await pollBuses(workshop, 5, 30), await pollBuses(workshop, 50, 120)];
  const eager = await pollBuses(workshop, 50, 120, EAGER_PRETENURING);
  const peakRss = Math.max(many.peakRss, eager.peakRss);
  const cores = ({ cpuSeconds, seconds }: Reading): number => cpuSeconds / seconds;
  const onTime = many.onTime / Math.max(total(many), 1000 * Math.floor(many.seconds));
  const growth = cores(many) / cores(few);
  return [
    {
      work: '1,000 devices on 50 TCP buses, each once a second',
      target: '99% on time, 0.5 core, 300 MB, 11 times the CPU of 100',
      ours: `${(100 * onTime).toFixed(1)}%, ${cores(many).toFixed(2)} core, ${(peakRss / MEGABYTE).toFixed(0)} MB, ${growth.toFixed(1)} times`,
      isMet: onTime >= 0.99 && cores(many) < 0.5 && peakRss < 300 * MEGABYTE && growth <= 11,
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
      target: '4 times the time of a quarter of it; no stall over 100 ms',
      ours: `${costOf(whole)} (a quarter: ${costOf(quarter)}); longest stall ${whole.longestStall.toFixed(0)} ms`,
      isMet: whole.seconds <= 4 * quarter.seconds && whole.longestStall <= 100,
    },
  ];
}
