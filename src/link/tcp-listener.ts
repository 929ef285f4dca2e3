import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import type { Clock, Timer } from '../support/clock';
import { messageOf, SubstationError } from '../support/errors';
import { en, label, type Label } from '../support/label';
import { Notifier } from '../support/notifier';
import { endpointName } from './tcp-link';

const RETRY_DELAY = 2000;
/** Connections that the system holds until they are accepted. After an outage, every modem dials at once. */
const BACKLOG = 4096;

export interface Endpoint {
  readonly host: string;
  /** 0 takes a free one. */
  readonly port: number;
}

/** @param address the peer's, and of IPv4 without `::ffff:` */
type Accept = (socket: Socket, address: string) => void;

export interface TcpServer {
  readonly port: number;
  /** Frees the port, and destroys its sockets unless they are to be kept. */
  close(keepSockets?: boolean): Promise<void>;
}

/** Tries once, and rejects with the platform's error. */
export async function serveTcp({ host, port }: Endpoint, accept: Accept): Promise<TcpServer> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on('error', () => socket.destroy());
    socket.on('close', () => sockets.delete(socket));
    // A connection that was reset while it waited has no address.
    if (socket.remoteAddress === undefined) socket.destroy();
    else accept(socket, socket.remoteAddress.replace(/^::ffff:(?=\d+\.)/, ''));
  });
  await once(server.listen(port, host, BACKLOG), 'listening');
  // From here on an error is of one connection that could not be accepted. The server goes on.
  server.on('error', () => undefined);
  return {
    port: (server.address() as AddressInfo).port,
    async close(keepSockets) {
      // The port is free at once. The callback waits for the last socket.
      const closed = new Promise((resolve) => server.close(resolve));
      if (keepSockets) return;
      for (const socket of sockets) socket.destroy();
      await closed;
    },
  };
}

/** Listens from the start, and tries again for as long as it cannot. */
export class TcpListener {
  /** It began to listen, or has another problem. */
  readonly changed = new Notifier();
  readonly #endpoint: Endpoint;
  readonly #clock: Clock;
  readonly #accept: Accept;
  #attempt: Promise<void>;
  #server: TcpServer | undefined;
  #problem: SubstationError | undefined;
  #retry: Timer | undefined;
  #closing: Promise<void> | undefined;

  constructor({ host, port }: Endpoint, clock: Clock, accept: Accept) {
    this.#endpoint = { host, port };
    this.#clock = clock;
    this.#accept = accept;
    this.#attempt = this.#listen();
  }

  get isListening(): boolean {
    return this.#server !== undefined && !this.#closing;
  }

  get problem(): SubstationError | undefined {
    return this.#problem;
  }

  /** The one that it got, if it was given 0. */
  get port(): number {
    return this.#server?.port ?? this.#endpoint.port;
  }

  close(keepSockets = false): Promise<void> {
    this.#retry?.cancel();
    return (this.#closing ??= this.#attempt.then(() => this.#server?.close(keepSockets)));
  }

  async #listen(): Promise<void> {
    const before = this.#problem?.message;
    try {
      this.#server = await serveTcp(this.#endpoint, this.#accept);
      this.#problem = undefined;
    } catch (error) {
      this.#problem = problemOf(this.#endpoint, error);
    }
    if (this.#closing) return;
    if (this.#problem)
      this.#retry = this.#clock.after(RETRY_DELAY, () => void (this.#attempt = this.#listen()));
    if (this.#server || this.#problem?.message !== before) this.changed.notify();
  }
}

function problemOf(endpoint: Endpoint, error: unknown): SubstationError {
  const [cause, remedy] = explain(endpoint, error);
  const [name, seconds] = [endpointName(endpoint.host, endpoint.port), RETRY_DELAY / 1000];
  const text = en`Cannot listen on ${name}: ${cause}. ${remedy} It is tried again every ${seconds} s.`
    .ru`Не удаётся открыть ${name}: ${cause}. ${remedy} Попытка повторяется каждые ${seconds} с.`;
  return new SubstationError('LINK_DOWN', text, { brief: cause });
}

function explain({ host, port }: Endpoint, error: unknown): [cause: Label, remedy: Label] {
  switch ((error as NodeJS.ErrnoException).code) {
    case 'EADDRINUSE':
      return [
        en`port ${port} is in use`.ru`порт ${port} занят`,
        label(
          'Stop the program or node that has it, or choose another port.',
          'Остановите программу или узел, которые его заняли, или выберите другой порт.',
        ),
      ];
    case 'EACCES':
      return [
        en`no permission for port ${port}`.ru`нет прав на порт ${port}`,
        label('Choose a port above 1023.', 'Выберите порт больше 1023.'),
      ];
    case 'EADDRNOTAVAIL':
    case 'EAFNOSUPPORT':
    case 'ENOTFOUND':
    case 'EAI_AGAIN':
      return [
        en`this computer has no address ${host}`.ru`у этого компьютера нет адреса ${host}`,
        label(
          'Set "host" to one of its addresses, or bring up the network or VPN that has this one.',
          'Укажите в "host" один из его адресов или включите сеть или VPN с этим адресом.',
        ),
      ];
    default:
      return [label(messageOf(error)), label('Check the host and the port.', 'Проверьте хост и порт.')];
  }
}
