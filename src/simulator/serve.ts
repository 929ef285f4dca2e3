import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import type { Peer } from '../link/memory-link';
import { SerialLink, type SerialOptions } from '../link/serial-link';

export const LOOPBACK = '127.0.0.1';

export interface Served {
  close(): Promise<void>;
}

/** @param port 0 takes a free one */
export async function serveOnLoopback(peer: Peer, port: number): Promise<Served & { port: number }> {
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket);
    socket.on(
      'data',
      peer((bytes) => socket.write(bytes)),
    );
    socket.on('error', () => socket.destroy());
    socket.on('close', () => sockets.delete(socket));
  });
  await once(server.listen(port, LOOPBACK), 'listening');
  return {
    port: (server.address() as AddressInfo).port,
    async close() {
      for (const socket of sockets) socket.destroy();
      await new Promise((resolve) => server.close(resolve));
    },
  };
}

export async function serveOnSerialPort(
  peer: Peer,
  options: SerialOptions,
  lost: (error: Error) => void,
): Promise<Served> {
  let isOpen = true;
  const receive = peer((bytes) => connection.write(bytes));
  const connection = await new SerialLink(options).connect({
    data: receive,
    lost(error) {
      if (isOpen) lost(error);
    },
  });
  return {
    close() {
      isOpen = false;
      return connection.close(false);
    },
  };
}
