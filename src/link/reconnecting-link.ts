import type { Clock, Timer } from '../support/clock';
import { asSubstationError, type SubstationError } from '../support/errors';
import type { Connection, Link } from './link';

/** A link stays `down`, with its cause, through the attempts to get it back. */
export type LinkStatus =
  | { readonly state: 'closed' | 'connecting' | 'up' }
  | { readonly state: 'down'; readonly error: SubstationError };

export interface LinkEvents {
  data(bytes: Buffer): void;
  status(status: LinkStatus): void;
}

const FIRST_RETRY = 200;
const LONGEST_RETRY = 3000;

/** Keeps a link connected from `open` to `close`, with never more than one connection. */
export class ReconnectingLink {
  readonly #link: Link;
  readonly #clock: Clock;
  readonly #events: LinkEvents;
  #status: LinkStatus = { state: 'closed' };
  #connection: Connection | undefined;
  /** Aborted when the present attempt or connection is over. */
  #current: AbortController | undefined;
  /** Settles when every earlier attempt and close has ended. */
  #settled: Promise<void> = Promise.resolve();
  #retry: Timer | undefined;
  #retryDelay = FIRST_RETRY;

  constructor(link: Link, clock: Clock, events: LinkEvents) {
    this.#link = link;
    this.#clock = clock;
    this.#events = events;
  }

  get status(): LinkStatus {
    return this.#status;
  }

  open(): void {
    if (this.#status.state === 'closed') this.renew(false);
  }

  /** Drops the connection and makes another at once. */
  renew(discard: boolean): void {
    this.#disconnect(discard);
    this.#connect();
    this.#report({ state: 'connecting' });
  }

  close(discard: boolean): Promise<void> {
    this.#disconnect(discard);
    this.#report({ state: 'closed' });
    return this.#settled;
  }

  write(bytes: Buffer): void {
    this.#connection?.write(bytes);
  }

  #connect(): void {
    this.#current = new AbortController();
    const { signal } = this.#current;
    this.#settled = this.#settled.then(() => (signal.aborted ? undefined : this.#attempt(signal)));
  }

  async #attempt(signal: AbortSignal): Promise<void> {
    const lost = (error: unknown): void => {
      if (!signal.aborted) this.#fail(asSubstationError(error, 'LINK_DOWN'));
    };
    const data = (bytes: Buffer): void => {
      if (signal.aborted) return;
      // Only now: a peer that accepts and hangs up at once should not be hammered.
      this.#retryDelay = FIRST_RETRY;
      this.#events.data(bytes);
    };
    const connection = await this.#link.connect({ data, lost }, signal).catch(lost);
    if (!connection) return;
    if (signal.aborted) return connection.close(false);
    this.#connection = connection;
    this.#report({ state: 'up' });
  }

  #fail(error: SubstationError): void {
    this.#disconnect(true);
    this.#retry = this.#clock.after(this.#retryDelay, () => this.#connect());
    this.#retryDelay = Math.min(2 * this.#retryDelay, LONGEST_RETRY);
    const isNews = this.#status.state !== 'down' || this.#status.error.message !== error.message;
    if (isNews) this.#report({ state: 'down', error });
  }

  #disconnect(discard: boolean): void {
    this.#retry?.cancel();
    this.#current?.abort();
    const connection = this.#connection;
    this.#connection = undefined;
    if (connection) this.#settled = this.#settled.then(() => connection.close(discard));
  }

  #report(status: LinkStatus): void {
    this.#status = status;
    this.#events.status(status);
  }
}
