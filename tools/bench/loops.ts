// The scenarios in which each reply causes the next request, over Modbus TCP.
import { setTimeout as sleep } from 'node:timers/promises';
import { serveFloats, serveRelays } from './counterpart';
import { onTab, ourBus, ourRelay, peerClient, peerReader, sink, units } from './flows';
import { MEGABYTE, type Result } from './result';
import { total, type Contender, type NodeRed, type Setup } from './setup';

/** The machine's speed drifts, so the contenders take short turns. The first ones only warm them up. */
const TURNS = { seconds: 1, warming: 10, counted: 20 };
const TIME_TO_CONNECT = 2000;

const beginLoop = (nodeRed: NodeRed, unit: number): Promise<unknown> =>
  nodeRed.order({ do: 'send', id: `client-${unit}`, msg: { payload: true } });

/** Microseconds of processor time for each message. */
async function costsOf(contenders: readonly NodeRed[]): Promise<number[]> {
  const sums = contenders.map((nodeRed) => ({ nodeRed, cpuSeconds: 0, messages: 0 }));
  await sleep(TIME_TO_CONNECT);
  for (let turn = -TURNS.warming; turn < TURNS.counted; turn++) {
    for (const sum of sums) {
      await beginLoop(sum.nodeRed, 1);
      const metrics = await sum.nodeRed.measure(0, TURNS.seconds);
      await sum.nodeRed.order({ do: 'rest' });
      if (turn < 0) continue;
      sum.cpuSeconds += metrics.cpuSeconds;
      sum.messages += total(metrics);
    }
  }
  return sums.map(({ cpuSeconds, messages }) => (1e6 * cpuSeconds) / messages);
}

/** @param most the share of the peer's cost that ours may be */
async function compare(
  setup: Setup,
  flows: Readonly<Record<Contender, object[]>>,
  most: number,
): Promise<Omit<Result, 'work' | 'target'>> {
  const loop = sink('1', 'client-1');
  const [ours = NaN, peer = NaN] = await setup.run('ours', [...flows.ours, loop], (first) =>
    setup.run('peer', [...flows.peer, loop], (second) => costsOf([first, second])),
  );
  return {
    ours: `${ours.toFixed(0)} µs: ${(ours / peer).toFixed(2)}`,
    peer: `${peer.toFixed(0)} µs`,
    isMet: ours <= most * peer,
  };
}

export async function processorTime(setup: Setup): Promise<Result[]> {
  const relays = await serveRelays(1, 'mbap');
  const { port } = relays;
  const flows = {
    ours: [ourBus('client', { transport: 'tcp', port }), ourRelay('client', 1, '1', { interval: 0 })],
    peer: [peerClient({ clienttype: 'tcp', tcpPort: port }), peerReader('modbus-getter', 1)],
  };
  return [
    {
      work: 'CPU for one decoded РС80 state, unpaced',
      target: '0.33 of the peer’s for the raw registers',
      ...(await compare(setup, flows, 0.33).finally(() => relays.close())),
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

export async function tableTime(setup: Setup): Promise<Result[]> {
  const meter = await serveFloats(FLOATS);
  const { port } = meter;
  const device = { type: 'substation-device', interval: 0, table: TABLE, addressing: 'wire' };
  const flows = {
    ours: [ourBus('client', { transport: 'tcp', port }), ourRelay('client', 1, '1', device)],
    peer: [
      peerClient({ clienttype: 'tcp', tcpPort: port }),
      peerReader('modbus-getter', 1, { adr: 0, quantity: 2 * FLOATS, wires: [['decode'], []] }),
      onTab({ id: 'decode', type: 'function', func: DECODING, outputs: 1, wires: [['sink-1']] }),
    ],
  };
  return [
    {
      work: `CPU for a table device of ${FLOATS} floats, unpaced`,
      target: 'half of the peer’s with a Function node',
      ...(await compare(setup, flows, 0.5).finally(() => meter.close())),
    },
  ];
}

const LOOPS = 8;
/** The heap after a collection varies by about this much with what is in flight. */
const HEAP_NOISE = 0.5;

export async function millionPolls(setup: Setup): Promise<Result[]> {
  const relays = await serveRelays(LOOPS, 'mbap');
  const nodes = [
    ourBus('client', { transport: 'tcp', port: relays.port }),
    ...units(LOOPS).flatMap((unit) => [
      ourRelay('client', unit, String(unit), { interval: 0 }),
      sink(String(unit), `client-${unit}`),
    ]),
  ];
  const [before, after] = await setup
    .run('ours', nodes, async (nodeRed) => {
      await sleep(TIME_TO_CONNECT);
      for (const unit of units(LOOPS)) await beginLoop(nodeRed, unit);
      const heapAfter = async (polls: number): Promise<number> => {
        await nodeRed.untilCounted(polls);
        return (await nodeRed.order({ do: 'collectGarbage' })).heap / MEGABYTE;
      };
      return [await heapAfter(100_000), await heapAfter(1_000_000)] as const;
    })
    .finally(() => relays.close());
  return [
    {
      work: 'a million polls',
      target: 'no growth of the heap',
      ours: `${before.toFixed(1)} MB before, ${after.toFixed(1)} MB after`,
      isMet: after - before < HEAP_NOISE,
    },
  ];
}
