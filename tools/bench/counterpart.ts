import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, type AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Peer } from '../../src/link/memory-link';
import { LOOPBACK, serveOnLoopback, type Served } from '../../src/simulator/serve';
import { mbapServer, rtuServer } from '../../src/simulator/servers';
import type { SimulatedLine } from '../../src/simulator/simulated-line';
import { machineTime } from './protocol';
import { lineOfRelays } from './relays';

export const characterTime = (baudRate: number): number => 10_000 / baudRate;

/** One request, by the machine's clock. */
export interface Exchange {
  request: Buffer;
  arrivedAt: number;
  answeredAt?: number;
}

export interface Relays extends Served {
  line: SimulatedLine;
  port: number;
  /** Filled only while a scenario sets it to an array. */
  log?: Exchange[];
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, LOOPBACK);
  await once(server, 'listening');
  const { port } = server.address() as AddressInfo;
  await once(server.close(), 'close');
  return port;
}

/** @param baudRate without it, replies come at once */
export async function serveRelays(
  count: number,
  framing: 'rtu' | 'mbap',
  baudRate?: number,
): Promise<Relays> {
  const line = lineOfRelays(count);
  const server = (framing === 'rtu' ? rtuServer : mbapServer)(line);
  const record = (exchange: Exchange): void => void relays.log?.push(exchange);
  const peer = baudRate === undefined ? server : paced(server, baudRate, exactlyAt, record);
  const relays: Relays = { line, ...(await serveOnLoopback(peer, 0)) };
  return relays;
}

export interface Gateway extends Served {
  port: number;
  units: number[];
}

/** This process would stall to collect the garbage of thousands, so beyond these the same relays come again. */
const MOST_RELAYS = 240;

/**
 * Modbus TCP gateways, each with a wire of its own. A reply may be a millisecond late: exact timing of many
 * wires would take a whole core.
 * @param baudRate without it, replies come at once
 */
export function serveGateways(count: number, relays: number, baudRate?: number): Promise<Gateway[]> {
  const distinct = relays * Math.min(count, Math.floor(MOST_RELAYS / relays));
  const server = mbapServer(lineOfRelays(distinct));
  const gateway = baudRate === undefined ? server : paced(server, baudRate, soonAfter);
  return Promise.all(
    Array.from({ length: count }, async (_, index) => ({
      units: Array.from({ length: relays }, (_, place) => 1 + ((index * relays + place) % distinct)),
      ...(await serveOnLoopback(gateway, 0)),
    })),
  );
}

/** A Modbus TCP meter whose every read gives so many floats, of seven digits as measured ones have. */
export async function serveFloats(count: number): Promise<Served & { port: number }> {
  const reply = Buffer.alloc(9 + 4 * count);
  reply.set([0, 3 + 4 * count, 1, 3, 4 * count], 4);
  let reads = 0;
  return serveOnLoopback(
    (answer) => (request) => {
      reads++;
      for (let index = 0; index < count; index++)
        reply.writeFloatBE(230 + Math.sin(reads + index), 9 + 4 * index);
      answer(Buffer.concat([request.subarray(0, 2), reply.subarray(2)]));
    },
    0,
  );
}

/** Holds each reply back until both frames would have crossed the wire, 3.5 characters after the last frame at the earliest. */
function paced(
  server: Peer,
  baudRate: number,
  at: typeof exactlyAt,
  record?: (exchange: Exchange) => void,
): Peer {
  const character = characterTime(baudRate);
  return (answer) => {
    let freeAt = 0;
    let exchange: Exchange;
    const receive = server((reply) => {
      const current = exchange;
      const dueAt = Math.max(current.arrivedAt, freeAt) + (current.request.length + reply.length) * character;
      freeAt = dueAt + 3.5 * character;
      at(dueAt, () => {
        current.answeredAt = machineTime();
        answer(reply);
      });
    });
    return (request) => {
      exchange = { request, arrivedAt: machineTime() };
      record?.(exchange);
      receive(request);
    };
  };
}

/** Timers are a millisecond coarse, so the last stretch is polled. */
function exactlyAt(dueAt: number, run: () => void): void {
  const left = dueAt - machineTime();
  if (left <= 0) run();
  else if (left > 2) setTimeout(exactlyAt, left - 1.5, dueAt, run);
  else setImmediate(exactlyAt, dueAt, run);
}

function soonAfter(dueAt: number, run: () => void): void {
  setTimeout(run, Math.ceil(dueAt - machineTime()));
}

/** A pseudo-terminal that leads to the port, for as long as the work takes. */
export async function throughSerialPort<T>(path: string, port: number, work: () => Promise<T>): Promise<T> {
  const socat = spawn('socat', [`pty,raw,echo=0,link=${path}`, `tcp:${LOOPBACK}:${port},nodelay`], {
    stdio: 'inherit',
  });
  await once(socat, 'spawn').catch(() => {
    throw new Error('The benchmark needs socat, for its pseudo-terminals.');
  });
  const ended = once(socat, 'exit');
  try {
    while (!existsSync(path) && socat.exitCode === null) await sleep(10);
    return await work();
  } finally {
    socat.kill();
    await ended;
  }
}
