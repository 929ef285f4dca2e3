// The scenarios on a paced serial line.
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { bareLoop } from './bare-loop';
import { characterTime, serveRelays, throughSerialPort, type Exchange, type Relays } from './counterpart';
import { ourBus, ourRelay, peerClient, peerReader, sink, units } from './flows';
import type { Metrics } from './protocol';
import { fetchRecording, makeRecording, recordingNodes } from './recording';
import type { Result } from './result';
import { total, type Contender, type NodeRed, type Setup } from './setup';

export const BAUD_RATE = 19_200;
const UNITS = units(8);
const INTERVAL = 100;
const CONTROLS = 20;
const SAMPLES = 3600;
/** Seconds, the same for ours and the peer. In the first, our nodes also read names and journals. */
const WINDOW = { first: 15, later: 60 };

const rateOf = (metrics: Metrics): number => total(metrics) / metrics.seconds;

/** Fresh relays behind a pseudo-terminal. */
export async function onLine<T>(
  setup: Setup,
  work: (path: string, relays: Relays) => Promise<T>,
  count = UNITS.length,
): Promise<T> {
  const relays = await serveRelays(count, 'rtu', BAUD_RATE);
  const path = join(setup.folder, 'line');
  return throughSerialPort(path, relays.port, () => work(path, relays)).finally(() => relays.close());
}

function pollingFlow(contender: Contender, path: string, peerConfig: object = {}): object[] {
  const sinks = UNITS.map((unit) => sink(String(unit)));
  if (contender === 'ours') {
    const relays = UNITS.map((unit) =>
      ourRelay('bus', unit, String(unit), { interval: INTERVAL, control: 'direct' }),
    );
    return [ourBus('bus', { path, baudRate: BAUD_RATE }), ...relays, ...sinks];
  }
  const client = peerClient({
    clienttype: 'serial',
    serialPort: path,
    serialBaudrate: BAUD_RATE,
    ...peerConfig,
  });
  return [
    client,
    ...UNITS.map((unit) => peerReader('modbus-read', unit, { rate: INTERVAL, rateUnit: 'ms' })),
    ...sinks,
  ];
}

function setOnline(relays: Relays, unit: number, isOnline: boolean): void {
  const relay = relays.line.at(unit);
  if (relay) relay.isOnline = isOnline;
}

export async function overloadedLine(setup: Setup): Promise<Result[]> {
  const limit = await onLine(setup, (path) => bareLoop(path, BAUD_RATE, 15));
  const share = (metrics: Metrics): number => rateOf(metrics) / limit;
  const poll = <T>(
    contender: Contender,
    dead: number[],
    work: (nodeRed: NodeRed, relays: Relays) => Promise<T>,
    peerConfig?: object,
  ): Promise<T> =>
    onLine(setup, (path, relays) => {
      for (const unit of dead) setOnline(relays, unit, false);
      return setup.run(contender, pollingFlow(contender, path, peerConfig), (nodeRed) =>
        work(nodeRed, relays),
      );
    });

  const measure = async (nodeRed: NodeRed): Promise<Record<keyof typeof WINDOW, Metrics>> => ({
    first: await nodeRed.measure(0, WINDOW.first),
    later: await nodeRed.measure(0, WINDOW.later),
  });
  const [{ first, later: alive }, controls] = await poll(
    'ours',
    [],
    async (nodeRed, relays) => [await measure(nodeRed), await timeControls(nodeRed, relays)] as const,
  );
  const [{ later: halfDead }, returnTime] = await poll(
    'ours',
    [1, 2],
    async (nodeRed, relays) => [await measure(nodeRed), await timeReturn(nodeRed, relays)] as const,
  );
  const peer = await poll('peer', [], measure);
  const measurePeer = async (dead: number[], config?: object): Promise<string> =>
    share((await poll('peer', dead, measure, config)).later).toFixed(3);

  const counts = UNITS.map((unit) => alive.counts[unit] ?? 0);
  const [fewest, most] = [Math.min(...counts), Math.max(...counts)];
  return [
    {
      work: `eight РС80, polls due faster than the line allows (the limit is ${limit.toFixed(2)} polls/s)`,
      target: '0.97 of the limit, in equal shares',
      ours: `${share(alive).toFixed(3)}; ${fewest} to ${most} polls each`,
      peer: share(peer.later).toFixed(3),
      isMet: share(alive) >= 0.97 && most - fewest <= 1,
    },
    {
      work: `the same in the first ${WINDOW.first} s`,
      target: 'none: the first poll of a relay also reads its names',
      ours: `${share(first).toFixed(3)}: ${total(first)} polls`,
      peer: `${share(peer.first).toFixed(3)}: ${total(peer.first)} polls`,
      isMet: true,
    },
    {
      work: 'the same with two dead',
      target: '0.96 of the limit; back within 15 s',
      ours: `${share(halfDead).toFixed(3)}; back in ${returnTime.toFixed(1)} s`,
      peer: `${await measurePeer([1, 2])}; ${await measurePeer([1, 2], { reconnectOnTimeout: false })} without reconnecting`,
      isMet: share(halfDead) >= 0.96 && returnTime <= 15,
    },
    {
      work: `${CONTROLS} controls on the overloaded line`,
      target: 'sent as soon as the request in flight ends',
      ours: `${controls.overtaken} overtaken; at most ${controls.delay.toFixed(1)} ms after it`,
      isMet: controls.overtaken === 0,
    },
  ];
}

/** How many controls saw another request go out after they came, and their longest wait behind a reply. */
async function timeControls(nodeRed: NodeRed, relays: Relays): Promise<{ overtaken: number; delay: number }> {
  const result = { overtaken: 0, delay: 0 };
  for (let number = 0; number < CONTROLS; number++) {
    const log: Exchange[] = (relays.log = []);
    await sleep(200 + 7 * number);
    const msg = { command: 'control', payload: { target: 'kl2', value: number % 2 === 0 } };
    const { at } = await nodeRed.order({ do: 'send', id: `bus-${1 + (number % UNITS.length)}`, msg });
    await sleep(400);
    const index = log.findIndex(({ request }) => request[1] === 5);
    const [before, write] = [log[index - 1], log[index]];
    // A request that left just before the control came needs a moment to arrive.
    if (!write || !before || before.arrivedAt > at + 1) result.overtaken++;
    else result.delay = Math.max(result.delay, write.arrivedAt - (before.answeredAt ?? 0));
  }
  return result;
}

/** Seconds to the first state of a unit that returns at the worst moment: just after a probe. */
async function timeReturn(nodeRed: NodeRed, relays: Relays): Promise<number> {
  const log: Exchange[] = (relays.log = []);
  while (!log.some(({ request }) => request[0] === 1)) await sleep(5);
  setOnline(relays, 1, true);
  return (await nodeRed.untilCounted(1, '1')).seconds;
}

export async function oscillogram(setup: Setup): Promise<Result[]> {
  const download = (flowFor: (path: string) => object[]): Promise<Metrics> =>
    onLine(setup, (path, relays) => {
      makeRecording(relays, SAMPLES);
      return setup.run('ours', [...flowFor(path), ...recordingNodes('bus')], async (nodeRed) => {
        await sleep(5000);
        return fetchRecording(nodeRed);
      });
    });
  const idle = await download((path) => [ourBus('bus', { path, baudRate: BAUD_RATE })]);
  const shared = await download((path) => pollingFlow('ours', path));

  // 18 bytes a sample, and for each frame of 13 an 8-byte request and 8 more bytes in the reply.
  const wireSeconds = ((18 * SAMPLES + 16 * Math.ceil(SAMPLES / 13)) * characterTime(BAUD_RATE)) / 1000;
  const ratio = idle.seconds / wireSeconds;
  return [
    {
      work: `a 3,600-sample oscillogram (${wireSeconds.toFixed(1)} s on the wire)`,
      target: '1.05 times that; with polls, both advance',
      ours: `${ratio.toFixed(3)} times; on the overloaded line ${shared.seconds.toFixed(0)} s, beside ${rateOf(shared).toFixed(1)} polls/s`,
      isMet: ratio <= 1.05 && UNITS.every((unit) => (shared.counts[unit] ?? 0) > 0),
    },
  ];
}
