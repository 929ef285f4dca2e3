import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { parseArgs } from 'node:util';
import { messageOf } from '../../src/support/errors';
import { Properties } from '../../src/support/properties';

export const HOST = '127.0.0.1';
const DEFAULT_PORT = 1880;
const PORTS = { min: 0, max: 65_535 };

const remedy = (port: number): string => `npm start -- --port ${port}`;

/** From `--port`, or else from PORT. With 0, the system picks a free one. */
export function readPort(args: string[], environment: NodeJS.ProcessEnv): number {
  try {
    const { port } = parseArgs({ args, options: { port: { type: 'string', short: 'p' } } }).values;
    const given = new Properties({ '--port': port, PORT: environment.PORT || undefined });
    return given.integer(port === undefined ? 'PORT' : '--port', PORTS, DEFAULT_PORT);
  } catch (error) {
    throw new Error(`${messageOf(error)}\nUsage: ${remedy(DEFAULT_PORT)}`);
  }
}

export async function listen(port: number): Promise<{ server: Server; port: number }> {
  const server = createServer().listen(port, HOST);
  await once(server, 'listening').catch((error: unknown) => {
    const isTaken = (error as NodeJS.ErrnoException).code === 'EADDRINUSE';
    const cause = isTaken ? 'is taken, perhaps by another Node-RED' : `cannot be used (${messageOf(error)})`;
    const other = port === DEFAULT_PORT + 1 ? DEFAULT_PORT + 2 : DEFAULT_PORT + 1;
    throw new Error(`Port ${port} ${cause}. Choose another: ${remedy(other)}`);
  });
  return { server, port: (server.address() as AddressInfo).port };
}
