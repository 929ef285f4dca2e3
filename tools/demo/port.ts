import { once } from 'node:events';
import { createServer, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { parseArgs } from 'node:util';
import { messageOf } from '../../src/support/errors';
import { LANGUAGES, type Language } from '../../src/support/label';
import { Properties } from '../../src/support/properties';

export const HOST = '127.0.0.1';
const DEFAULT_PORT = 1880;
const PORTS = { min: 0, max: 65_535 };

const remedy = (port: number): string => `npm start -- --port ${port}`;

/** The port is from `--port`, or else from PORT. With 0, the system picks a free one. */
export function readOptions(
  args: string[],
  environment: NodeJS.ProcessEnv,
): { port: number; language: Language } {
  try {
    const options = { port: { type: 'string', short: 'p' }, language: { type: 'string' } } as const;
    const { port, language } = parseArgs({ args, options }).values;
    const given = new Properties({
      '--port': port,
      '--language': language,
      PORT: environment.PORT || undefined,
    });
    return {
      port: given.integer(port === undefined ? 'PORT' : '--port', PORTS, DEFAULT_PORT),
      language: given.choice('--language', LANGUAGES, 'en-US'),
    };
  } catch (error) {
    throw new Error(`${messageOf(error)}\nUsage: ${remedy(DEFAULT_PORT)} --language ru`);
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
