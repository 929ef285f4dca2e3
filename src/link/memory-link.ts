import type { Connection, ConnectionEvents, Link } from './link';

/** The far end of one connection. It takes a function to answer with, and returns one that receives bytes. */
export type Peer = (answer: (bytes: Buffer) => void) => (bytes: Buffer) => void;

/** A link to a peer in this process. */
export class MemoryLink implements Link {
  readonly name: string;
  readonly isNetwork = false;
  readonly #peer: Peer;

  constructor(name: string, peer: Peer) {
    this.name = name;
    this.#peer = peer;
  }

  connect(events: ConnectionEvents): Promise<Connection> {
    let isOpen = true;
    const receive = this.#peer((bytes) => {
      // As on a real link, an answer never arrives while the request is still being written.
      queueMicrotask(() => {
        if (isOpen) events.data(bytes);
      });
    });
    return Promise.resolve({
      write: receive,
      close() {
        isOpen = false;
        return Promise.resolve();
      },
    });
  }
}
