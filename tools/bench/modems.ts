// Hundreds of modems on one port lose their network together, and all dial in again.
import { connect, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { LOOPBACK } from '../../src/simulator/serve';
import { rtuServer } from '../../src/simulator/servers';
import { freePort } from './counterpart';
import { lineOfRelays } from './relays';
import { ourBus, ourRelay, sink, units } from './flows';
import { machineTime } from './protocol';
import type { Result } from './result';
import type { NodeRed, Setup } from './setup';

const MODEMS = 500;
/** The rest are milliseconds. */
const ROUND_TRIP = 800;
/** Far longer than the target, so that a poll which waits for its turn misses it. */
const INTERVAL = 60_000;
const TARGET = 10_000;
const LONGEST_WAIT = 2 * INTERVAL;

/** `modem1` begins as `modem12` does, and nothing ends either: the slowest ids to tell apart. */
const idOf = (number: number): string => `modem${number}`;

/** Milliseconds until every bus has given a good state. */
async function untilAllPolled(nodeRed: NodeRed, dial: () => void): Promise<number> {
  await nodeRed.order({ do: 'reset' });
  const start = machineTime();
  dial();
  for (;;) {
    await sleep(50);
    const { counts, at } = await nodeRed.order({ do: 'read' });
    if (Object.keys(counts).length === MODEMS || at - start > LONGEST_WAIT) return at - start;
  }
}

export async function redial(setup: Setup): Promise<Result[]> {
  const port = await freePort();
  const relay = rtuServer(lineOfRelays(1));
  const sockets: Socket[] = [];
  const dial = (): void => {
    for (const number of units(MODEMS)) {
      const socket = connect(port, LOOPBACK).on('error', () => undefined);
      const answer = (reply: Buffer): void => void setTimeout(() => socket.write(reply), ROUND_TRIP);
      socket.on('data', relay(answer)).write(idOf(number));
      sockets.push(socket);
    }
  };
  const hangUp = (): void => sockets.splice(0).forEach((socket) => socket.destroy());
  const nodes = units(MODEMS)
    .map(idOf)
    .flatMap((id) => [
      ourBus(`bus-${id}`, { transport: 'rtu-tcp', listen: true, port, modemId: id, timeout: 3000 }),
      ourRelay(`bus-${id}`, 1, id, { interval: INTERVAL }),
      sink(id),
    ]);
  const [replaced, afterOutage] = await setup
    .run('ours', nodes, async (nodeRed) => {
      await sleep(2000);
      await untilAllPolled(nodeRed, dial);
      await sleep(10_000);
      const first = await untilAllPolled(nodeRed, dial);
      await sleep(5000);
      hangUp();
      await sleep(5000);
      return [first, await untilAllPolled(nodeRed, dial)] as const;
    })
    .finally(hangUp);
  const rowOf = (when: string, time: number): Result => ({
    work: `${MODEMS} modems on one port redial at once, ${when}`,
    target: `all polled within ${TARGET / 1000} s`,
    ours: `${(time / 1000).toFixed(1)} s`,
    isMet: time <= TARGET,
  });
  return [rowOf('with their old connections open', replaced), rowOf('after hanging up', afterOutage)];
}
