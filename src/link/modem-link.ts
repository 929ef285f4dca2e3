import { sleep, type Clock } from '../support/clock';
import type { SubstationError } from '../support/errors';
import { isHeartbeat } from './greeting';
import type { Connection, ConnectionEvents, DialIn, Link, ListeningEvents } from './link';
import type { ModemCall } from './modem-call';
import { bytesOfId } from './modem-id';
import { ModemPort, type Claim } from './modem-port';
import { displacedWarning, redialError, rivalsError, waitingError } from './modem-texts';
import { Replacements } from './replacements';
import { endpointName } from './tcp-link';

/** Milliseconds for which a link that has just opened is connecting, not down. A call to a gateway has as long. */
const FIRST_CALL = 5000;

export interface ModemEndpoint {
  readonly host: string;
  readonly port: number;
  /** As `readEndpoint` gives it. */
  readonly modemId?: string;
}

/** A link to a modem that dials in. `connect` takes the call that is there, and otherwise says why there is none. */
export class ModemLink implements Link {
  readonly name: string;
  readonly isNetwork = true;
  readonly dialIn: DialIn;
  readonly #endpoint: ModemEndpoint;
  readonly #clock: Clock;
  #problem: () => SubstationError | undefined = () => undefined;
  #rivals: () => string | undefined = () => undefined;
  #call: ModemCall | undefined;
  /** Of the connection that is in use. */
  #events: ConnectionEvents | undefined;
  #openedAt = 0;
  #hasDialled = false;

  constructor(endpoint: ModemEndpoint, clock: Clock) {
    const { host, port, modemId } = (this.#endpoint = endpoint);
    const id = bytesOfId(modemId ?? '') ?? '';
    this.#clock = clock;
    // Stored positions go by this name, so it must tell the modems of one port apart.
    this.name = `${id ? `${modemId}@` : ''}${endpointName(host, port)}`;
    this.dialIn = {
      isHeartbeat: (bytes) => isHeartbeat(bytes, id),
      listen: (events) => this.#listen(id, events),
    };
  }

  async connect(events: ConnectionEvents, signal: AbortSignal): Promise<Connection> {
    const patience = this.#openedAt + FIRST_CALL - this.#clock.now();
    if (!this.#hasDialled && !this.#problem() && patience > 0) await sleep(this.#clock, patience, signal);
    const call = this.#call;
    if (!call || this.#rivals()) throw this.#absence();
    this.#events = events;
    call.receive = (bytes) => events.data(bytes);
    return {
      identity: call,
      write: (bytes) => call.write(bytes),
      close: async (discard) => {
        if (this.#events === events) this.#events = call.receive = undefined;
        if (discard) await call.close();
      },
    };
  }

  #absence(): SubstationError {
    const rivals = this.#rivals();
    if (rivals) return rivalsError(this.name, rivals);
    return this.#problem() ?? waitingError(this.name, this.#endpoint.host, this.#hasDialled);
  }

  #listen(id: string, listening: ListeningEvents): () => Promise<void> {
    const port = ModemPort.at(this.#endpoint.port, this.#clock);
    const replacements = new Replacements(this.#clock, {
      often: (addresses) => listening.warning(displacedWarning(this.name, addresses)),
      calm: () => listening.changed(),
    });
    const claim: Claim = {
      host: this.#endpoint.host,
      id,
      called: (call) => {
        const [before, events] = [this.#call, this.#events];
        if (before) before.receive = undefined;
        [this.#call, this.#events] = [call, undefined];
        this.#hasDialled = true;
        events?.lost(call ? redialError(this.name) : this.#absence());
        if (before && call) replacements.note(before.address, call.address);
        listening.changed();
      },
      changed: () => listening.changed(),
      warn: (text) => listening.warning(text),
    };
    this.#rivals = () => replacements.rivals;
    this.#problem = () => port.problemOf(claim);
    [this.#openedAt, this.#hasDialled] = [this.#clock.now(), false];
    const leave = port.claim(claim);
    return () => {
      this.#call = undefined;
      replacements.close();
      return leave();
    };
  }
}
