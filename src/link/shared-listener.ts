import { isIP, isIPv6, type Socket } from 'node:net';
import type { Clock } from '../support/clock';
import type { SubstationError } from '../support/errors';
import { TcpListener } from './tcp-listener';

const plain = (host: string): string =>
  host
    .toLowerCase()
    .replace(/^localhost$/, '127.0.0.1')
    .replace(/^::ffff:(?=\d+\.)/, '');

/** Whether listening on `host` takes the calls to `other`. */
function covers(host: string, other: string): boolean {
  return plain(host) === plain(other) || host === '::' || (host === '0.0.0.0' && !isIPv6(plain(other)));
}

export const hostsOverlap = (one: string, other: string): boolean => covers(one, other) || covers(other, one);

/** Whether a call to this address of ours is one for `host`. A name is taken to stand for any. */
export const isCallFor = (host: string, address: string): boolean =>
  covers(host, address) || !isIP(plain(host));

/**
 * Listens on one port for several hosts. The system refuses 127.0.0.1 beside 0.0.0.0, so the wider one serves
 * both. Connections are their taker's to close, and outlive any change of hosts.
 */
export class SharedListener {
  readonly #listeners = new Map<string, TcpListener>();
  readonly #open: (host: string) => TcpListener;
  #wanted: string[] = [];
  #settled = Promise.resolve();

  constructor(
    port: number,
    clock: Clock,
    accept: (socket: Socket, address: string) => void,
    changed: () => void,
  ) {
    this.#open = (host) => {
      const listener = new TcpListener({ host, port }, clock, accept);
      listener.changed.listen(changed);
      return listener;
    };
  }

  problemOf(host: string): SubstationError | undefined {
    return this.#listenerOf(host)?.problem;
  }

  isListeningOn(host: string): boolean {
    return this.#listenerOf(host)?.isListening === true;
  }

  /** Resolves when every other host is free. */
  listenOn(hosts: readonly string[]): Promise<void> {
    const all = [...new Set(hosts.map(plain))];
    this.#wanted = all.filter((host) => !all.some((other) => other !== host && covers(other, host)));
    return (this.#settled = this.#settled.then(() => this.#adjust()));
  }

  #listenerOf(host: string): TcpListener | undefined {
    return [...this.#listeners].find(([own]) => covers(own, host))?.[1];
  }

  async #adjust(): Promise<void> {
    const wanted = this.#wanted;
    for (const [host, listener] of this.#listeners) {
      if (wanted.includes(host)) continue;
      this.#listeners.delete(host);
      await listener.close(true);
    }
    for (const host of wanted) if (!this.#listeners.has(host)) this.#listeners.set(host, this.#open(host));
  }
}
