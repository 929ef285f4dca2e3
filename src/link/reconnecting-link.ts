import type { Clock, Timer } from '../support/clock';
import { asSubstationError, SubstationError } from '../support/errors';
import { en, label, type Label } from '../support/label';
import type { Connection, Link } from './link';

/**
 * A link stays `down`, with its cause, through the attempts to get it back. It stays `up` between a hang-up
 * that was no failure and the next connection.
 */
export type LinkStatus =
  | { readonly state: 'closed' | 'connecting' | 'up' }
  | { readonly state: 'down'; readonly error: SubstationError };

export interface LinkEvents {
  data(bytes: Buffer): void;
  status(status: LinkStatus): void;
  /** Comes before any `status` that follows from it. */
  connected(connection: Connection): void;
  warning(text: Label): void;
  /** The peer has ended the connection. The listener must call `rest` or `fail`. */
  hungUp(error: SubstationError): void;
}

const FIRST_RETRY = 200;
const LONGEST_RETRY = 3000;
/** A gateway that has just hung up may need a moment before it listens again. */
const GRACE = { lasts: 500, retry: 50 };
/** Milliseconds. If a driver hangs in open or close, the next attempt starts after this long. */
const LONGEST_STEP = 10_000;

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
  #isResting = false;
  #restedAt = -Infinity;
  #stopListening: (() => Promise<void>) | undefined;

  constructor(link: Link, clock: Clock, events: LinkEvents) {
    this.#link = link;
    this.#clock = clock;
    this.#events = events;
  }

  get status(): LinkStatus {
    return this.#status;
  }

  get isConnected(): boolean {
    return this.#connection !== undefined;
  }

  open(): void {
    if (this.#status.state !== 'closed') return;
    const { dialIn } = this.#link;
    if (dialIn) {
      const events = {
        changed: () => this.#tryAtOnce(),
        warning: (text: Label) => this.#events.warning(text),
      };
      this.#next(() => void (this.#stopListening = dialIn.listen(events)));
    }
    this.renew(false);
  }

  /** Drops the connection and makes another at once. */
  renew(discard: boolean): void {
    this.#disconnect(discard);
    this.#connect();
    this.#report({ state: 'connecting' });
  }

  /** Drops the connection and stays up. The next is made on `wake`, or after a while, to see that it still can be. */
  rest(): void {
    this.#disconnect(true);
    this.#isResting = true;
    this.#restedAt = this.#clock.now();
    this.#retry = this.#clock.after(LONGEST_RETRY, () => this.wake());
  }

  wake(): void {
    if (!this.#isResting) return;
    this.#disconnect(false);
    this.#connect();
  }

  fail(error: SubstationError): void {
    this.#disconnect(true);
    // A link whose peer dials in says when it is worth trying again.
    if (!this.#link.dialIn) this.#retry = this.#clock.after(this.#retryDelay, () => this.#connect());
    this.#retryDelay = Math.min(2 * this.#retryDelay, LONGEST_RETRY);
    const isNews = this.#status.state !== 'down' || this.#status.error.message !== error.message;
    if (isNews) this.#report({ state: 'down', error });
  }

  close(discard: boolean): Promise<void> {
    this.#disconnect(discard);
    if (this.#link.dialIn) this.#next(() => this.#stopListening?.());
    this.#report({ state: 'closed' });
    return this.#settled;
  }

  write(bytes: Buffer): void {
    this.#connection?.write(bytes);
  }

  #tryAtOnce(): void {
    if (this.#status.state === 'closed' || this.#connection) return;
    this.#disconnect(false);
    this.#connect();
  }

  #connect(): void {
    this.#current = new AbortController();
    const { signal } = this.#current;
    this.#next(
      () => (signal.aborted ? undefined : this.#attempt(signal)),
      () => signal.aborted || this.fail(hangError(this.#link.name)),
    );
  }

  async #attempt(signal: AbortSignal): Promise<void> {
    const lost = (cause: unknown, isHangUp = false): void => {
      if (signal.aborted) return;
      const error = asSubstationError(cause, 'LINK_DOWN');
      if (!this.#connection) this.#refused(error);
      else if (isHangUp) this.#events.hungUp(error);
      else this.fail(error);
    };
    const data = (bytes: Buffer): void => {
      if (signal.aborted) return;
      // Reset the delay only when data arrives. A peer that accepts and hangs up at once must not be
      // hammered.
      this.#retryDelay = FIRST_RETRY;
      this.#events.data(bytes);
    };
    const connection = await this.#link.connect({ data, lost }, signal).catch(lost);
    if (!connection) return;
    if (signal.aborted) return connection.close(false);
    this.#connection = connection;
    this.#events.connected(connection);
    if (this.#status.state !== 'up') this.#report({ state: 'up' });
  }

  #refused(error: SubstationError): void {
    if (this.#status.state !== 'up' || this.#clock.now() - this.#restedAt >= GRACE.lasts) {
      this.fail(error);
      return;
    }
    this.#disconnect(true);
    this.#retry = this.#clock.after(GRACE.retry, () => this.#connect());
  }

  #disconnect(discard: boolean): void {
    this.#isResting = false;
    this.#retry?.cancel();
    this.#current?.abort();
    const connection = this.#connection;
    this.#connection = undefined;
    if (connection) this.#next(() => connection.close(discard));
  }

  /** Takes a step after all earlier ones. */
  #next(step: () => Promise<void> | undefined, hung?: () => unknown): void {
    this.#settled = this.#settled.then(
      () =>
        new Promise((resolve, reject) => {
          const deadline = this.#clock.after(LONGEST_STEP, () => {
            hung?.();
            resolve();
          });
          Promise.resolve(step())
            .finally(() => deadline.cancel())
            .then(resolve, reject);
        }),
    );
  }

  #report(status: LinkStatus): void {
    this.#status = status;
    this.#events.status(status);
  }
}

function hangError(name: string): SubstationError {
  return new SubstationError(
    'LINK_DOWN',
    en`No link on ${name}: opening it took too long. Unplug the adapter and plug it in again, or restart the gateway.`
      .ru`Нет соединения с ${name}: открытие не завершилось. Переподключите адаптер или перезапустите шлюз.`,
    { brief: label('the link does not open', 'соединение не открывается') },
  );
}
