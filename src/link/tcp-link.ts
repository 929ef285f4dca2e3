import { connect, type Socket } from 'node:net';
import { SubstationError } from '../support/errors';
import { en, label, type Label } from '../support/label';
import type { Connection, ConnectionEvents, Link } from './link';

const CONNECT_TIMEOUT = 5000;
export const KEEP_ALIVE_DELAY = 10_000;
/** Every socket reads into this, and its bytes are copied out at once. A stream would set 64 kB aside for each read. */
const INBOX = Buffer.alloc(65_536);

const HOST_NOT_FOUND = label('host not found', 'хост не найден');
const HOST_UNREACHABLE = label('host unreachable', 'хост недоступен');
const CONNECTION_CLOSED = label('connection closed by the peer', 'соединение закрыто хостом');
const CONNECTION_RESET = label('connection reset', 'соединение сброшено');
const CAUSES: Readonly<Record<string, Label>> = {
  ECONNREFUSED: label('connection refused', 'в соединении отказано'),
  ECONNRESET: CONNECTION_RESET,
  EPIPE: CONNECTION_CLOSED,
  ETIMEDOUT: label('connection timed out', 'хост не отвечает'),
  ENOTFOUND: HOST_NOT_FOUND,
  EAI_AGAIN: HOST_NOT_FOUND,
  EHOSTUNREACH: HOST_UNREACHABLE,
  ENETUNREACH: HOST_UNREACHABLE,
};

export const endpointName = (host: string, port: number): string =>
  host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;

export class TcpLink implements Link {
  readonly name: string;
  readonly isNetwork = true;
  readonly #address: { host: string; port: number };

  constructor(host: string, port: number) {
    this.#address = { host, port };
    this.name = endpointName(host, port);
  }

  connect(events: ConnectionEvents, signal: AbortSignal): Promise<Connection> {
    return new Promise((resolve, reject) => {
      const take = (length: number): boolean => {
        events.data(Buffer.from(INBOX.subarray(0, length)));
        return true;
      };
      const socket = connect({ ...this.#address, onread: { buffer: INBOX, callback: take } });
      let cause = CONNECTION_CLOSED;
      let reportEnd: (error: Error) => void = reject;
      const abandon = (): void => void socket.destroy();
      signal.addEventListener('abort', abandon);

      socket.setTimeout(CONNECT_TIMEOUT, () => {
        socket.destroy(Object.assign(new Error('timed out'), { code: 'ETIMEDOUT' }));
      });
      socket.on('error', (error: NodeJS.ErrnoException) => {
        cause = CAUSES[error.code ?? ''] ?? label(error.message);
      });
      // Not only on `close`, which comes a moment later: a request written in between would be lost.
      socket.once('end', () => reportEnd(this.#failure(cause)));
      socket.once('close', () => {
        signal.removeEventListener('abort', abandon);
        reportEnd(this.#failure(cause));
      });
      socket.once('connect', () => {
        signal.removeEventListener('abort', abandon);
        socket.setTimeout(0).setNoDelay(true).setKeepAlive(true, KEEP_ALIVE_DELAY);
        reportEnd = (error) => {
          reportEnd = () => undefined;
          events.lost(error, cause === CONNECTION_CLOSED || cause === CONNECTION_RESET);
        };
        resolve({
          write: (bytes) => void socket.write(bytes),
          close: (discard) => closeSocket(socket, discard),
        });
      });
    });
  }

  #failure(cause: Label): SubstationError {
    const message = en`No link to ${this.name}: ${cause}. Check the host, the port and the network.`
      .ru`Нет соединения с ${this.name}: ${cause}. Проверьте хост, порт и сеть.`;
    return new SubstationError('LINK_DOWN', message, { brief: cause });
  }
}

export function closeSocket(socket: Socket, discard: boolean): Promise<void> {
  if (socket.closed) return Promise.resolve();
  return new Promise((resolve) => {
    socket.once('close', () => resolve());
    // After an orderly close the system goes on resending what was not acknowledged.
    if (discard && socket.writable) socket.resetAndDestroy();
    else socket.destroy();
  });
}
