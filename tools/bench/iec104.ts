// The scenarios of `substation-iec104`. The master is in the benchmark's own process.
import { setTimeout as sleep } from 'node:timers/promises';
import { CAUSE } from '../../src/iec104/protocol/asdu';
import { offerOf } from '../../src/iec104/table/offer';
import { pointIdOf } from '../../src/live/point-id';
import { rs80 } from '../../src/models/rs80/model';
import { pointsOf } from '../../src/polling/points';
import { SIMULATOR_COMMANDS } from '../../src/simulator/commands';
import { CHANGING_POINTS } from './changes';
import { freePort, serveGateways, serveRelays } from './counterpart';
import { onTab, ourBus, ourRelay, sink, units } from './flows';
import { forget, startMaster, type Master } from './master';
import { machineTime, type Metrics } from './protocol';
import { MEGABYTE, percentile, type Result } from './result';
import type { NodeRed, Setup } from './setup';

const [RELAYS, ROUNDS] = [25, 20];
const [BUSES, UNITS_ON_A_BUS, POINTS, INTERROGATIONS] = [10, 25, 10_000, 20];
const [RATE, SECONDS] = [5000, 30];
const TO_STATION = { wires: [['station'], ['station'], []] };

/** @param rows each a point and its type. Their addresses count from 1. */
async function withMaster<T>(
  setup: Setup,
  { nodes, rows, config }: { nodes: object[]; rows: string[]; config?: object },
  work: (master: Master, nodeRed: NodeRed) => Promise<T>,
): Promise<T> {
  const port = await freePort();
  const table = ['address,point,type', ...rows.map((row, index) => `${index + 1},${row}`)].join('\n');
  const station = onTab({ id: 'station', type: 'substation-iec104', port, table, wires: [[]], ...config });
  return setup.run('ours', [...nodes, station], async (nodeRed) => work(await startMaster(port), nodeRed));
}

async function timeToMaster(setup: Setup): Promise<Result> {
  const served = await serveRelays(RELAYS, 'mbap');
  const config = { interval: 200, wires: [['station'], ['sink-events', 'station'], []] };
  const relays = units(RELAYS).map((unit) => ourRelay('bus', unit, 'events', config));
  const nodes = [ourBus('bus', { transport: 'tcp', port: served.port }), ...relays, sink('events')];
  const rows = units(RELAYS).map((unit) => `bus/${unit}/fault,single`);
  const times: number[] = [];
  await withMaster(setup, { nodes, rows }, async (master, nodeRed) => {
    const arrivals = new Map<number, number>();
    master.onObject = ({ address, value }) => value === 1 && arrivals.set(address, machineTime());
    await sleep(3000);
    for (let round = 0; round < ROUNDS; round++) {
      await nodeRed.order({ do: 'reset' });
      arrivals.clear();
      for (const unit of units(RELAYS)) {
        const relay = served.line.at(unit);
        if (relay) SIMULATOR_COMMANDS.setSettings(relay, { 'overcurrent1.delay': 0 });
        relay?.fault({ reclose: 'none' });
        await sleep(47);
      }
      await sleep(1500);
      const { alarms } = await nodeRed.order({ do: 'read' });
      for (const unit of units(RELAYS))
        times.push((arrivals.get(unit) ?? Infinity) - (alarms[`bus/${unit}/fault`] ?? -Infinity));
    }
  }).finally(() => served.close());
  const [median = NaN, p99 = NaN, worst = NaN] = [0.5, 0.99, 1].map((share) => percentile(times, share));
  return {
    work: `${times.length} trips: from the fault event to the master’s socket`,
    target: '10 ms at the 99th percentile',
    ours: `${p99.toFixed(1)} ms; median ${median.toFixed(1)}, worst ${worst.toFixed(1)}`,
    isMet: p99 < 10 && Number.isFinite(worst),
  };
}

async function interrogation(setup: Setup): Promise<Result> {
  const lines = await serveGateways(BUSES, UNITS_ON_A_BUS, 115_200);
  const points = pointsOf(rs80)
    .filter(({ path }) => /^(primary|secondary|pickup|trip|inputs|relays|leds)\./.test(path))
    .slice(0, POINTS / BUSES / UNITS_ON_A_BUS)
    .map(({ path, keys }) => ({ path, type: offerOf({ model: rs80 }, keys)?.types[0] }));
  const nodes = lines.flatMap(({ port, units: served }, bus) => [
    ourBus(`bus${bus}`, { transport: 'tcp', port, baudRate: 115_200 }),
    ...served.map((unit) => ourRelay(`bus${bus}`, unit, '', { interval: 1000, ...TO_STATION })),
  ]);
  const rows = lines.flatMap((line, bus) =>
    line.units.flatMap((unit) =>
      points.map(({ path, type }) => `${pointIdOf(`bus${bus}/${unit}`, path)},${type}`),
    ),
  );
  return withMaster(setup, { nodes, rows }, async (master, nodeRed) => {
    await sleep(15_000);
    await nodeRed.order({ do: 'watchStalls' });
    let [longest, fewest] = [0, Infinity];
    for (let count = 0; count < INTERROGATIONS; count++) {
      forget(master);
      await sleep(330);
      const start = machineTime();
      const objects = await master.interrogate();
      longest = Math.max(longest, machineTime() - start);
      fewest = Math.min(fewest, objects.filter(({ isInvalid }) => !isInvalid).length);
    }
    const { longestStall } = await nodeRed.order({ do: 'read' });
    return {
      work: `An interrogation of ${POINTS} points, the worst of ${INTERROGATIONS}`,
      target: '1 s, no stall over 20 ms',
      ours: `${fewest} valid in ${longest.toFixed(0)} ms; a stall of ${longestStall.toFixed(0)} ms`,
      isMet: fewest === POINTS && longest < 1000 && longestStall <= 20,
    };
  }).finally(() => Promise.all(lines.map((line) => line.close())));
}

const CHANGING = {
  nodes: [onTab({ id: 'changes', type: 'bench-changes', wires: [['station'], ['station']] })],
  rows: CHANGING_POINTS.map((point) => `${point},single`),
};

async function sendChanges(nodeRed: NodeRed, seconds: number): Promise<Metrics> {
  await nodeRed.order({ do: 'reset' });
  await nodeRed.order({ do: 'send', id: 'changes', msg: { payload: { rate: RATE, seconds } } });
  await sleep(1000 * seconds);
  return nodeRed.order({ do: 'read' });
}

function steadyChanges(setup: Setup): Promise<Result> {
  return withMaster(setup, CHANGING, async (master, nodeRed) => {
    const values = new Map<number, number>();
    const lags: number[] = [];
    // A flag's first value, off, is no change. One that is lost, repeated or overtaken spoils the count.
    master.onObject = ({ cause, address, value, time = '' }) => {
      if (cause === CAUSE.spontaneous && value !== (values.get(address) ?? 0))
        lags.push(Date.now() - Date.parse(time));
      values.set(address, value);
      forget(master);
    };
    const { cpuSeconds, seconds, counts } = await sendChanges(nodeRed, SECONDS);
    await sleep(1000);
    const [due, late] = [RATE * SECONDS, percentile(lags.slice(-RATE), 0.5)];
    const cost = `${(cpuSeconds / seconds).toFixed(2)} core`;
    return {
      work: `${RATE} changes a second for ${SECONDS} s, with the queue on the disk`,
      target: 'all arrive, and the last no later than 100 ms',
      ours: `${lags.length} of ${due}, ${cost}; the last second’s ${late} ms late, the worst ${percentile(lags, 1)} ms`,
      isMet: lags.length === due && (counts.changes ?? 0) >= 0.99 * due && late <= 100,
    };
  });
}

function stuckMaster(setup: Setup): Promise<Result> {
  // With the usual t1 the connection would soon be closed.
  return withMaster(setup, { ...CHANGING, config: { t1: 255 } }, async (master, nodeRed) => {
    const heapAfter = async (seconds: number): Promise<number> => {
      await sendChanges(nodeRed, seconds);
      await sleep(1000);
      return (await nodeRed.order({ do: 'collectGarbage' })).heap / MEGABYTE;
    };
    const reading = await heapAfter(10);
    master.socket.pause();
    const [full, later] = [await heapAfter(10), await heapAfter(SECONDS)];
    master.socket.destroy();
    return {
      work: `The same while the master has stopped reading: the heap before, after 10 s and ${SECONDS} s later`,
      target: 'no growth once the queue is full',
      ours: `${reading.toFixed(1)}, ${full.toFixed(1)} and ${later.toFixed(1)} MB`,
      isMet: later - full < 1,
    };
  });
}

export async function dispatchCentre(setup: Setup): Promise<Result[]> {
  const results: Result[] = [];
  for (const scenario of [timeToMaster, interrogation, steadyChanges, stuckMaster])
    results.push(await scenario(setup));
  return results;
}
