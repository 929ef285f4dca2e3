import type { Socket } from 'node:net';
import type { Clock, Timer } from '../support/clock';
import type { SubstationError } from '../support/errors';
import type { Label } from '../support/label';
import { ModemCall, type CallEvents } from './modem-call';
import { typedId, type ByteString } from './modem-id';
import { missingIdError, takenIdError, unknownIdWarning } from './modem-texts';
import { hostsOverlap, isCallFor, SharedListener } from './shared-listener';

/** Milliseconds for which a connection is kept that has sent no id, an unknown id, or has lost its bus. */
const KEPT = { silent: 10_000, unknown: 120_000, released: 20_000 };
/**
 * Connections without an id, on top of one for each bus. A real modem needs a moment to send its id, so more
 * are allowed for the first `grace` milliseconds of each.
 */
const SILENT = { most: 64, mostInGrace: 1000, grace: 2000 };
/** Of ids that are remembered, of those that are logged, and of connections that are kept for them. */
const MOST_UNKNOWN = 100;

export interface UnknownModem {
  /** As it is to be typed in `modemId`. */
  readonly id: string;
  /** The peer's. */
  readonly address: string;
  /** When it last dialled in, in milliseconds since 1970. */
  readonly seenAt: number;
}

/** Keeps a port open, or only its connections if it has no host. */
export interface PortUser {
  readonly host?: string;
}

/** A bus's wish for one modem. */
export interface Claim extends PortUser {
  readonly host: string;
  /** Blank takes whoever dials. */
  readonly id: ByteString;
  /** Its modem has connected, or has gone. */
  called(call: ModemCall | undefined): void;
  /** `problemOf` may have changed. */
  changed(): void;
  warn(text: Label): void;
}

const ports = new Map<number, ModemPort>();

/** One port of this process: it gives each call to the bus that has its id. */
export class ModemPort {
  readonly listener: SharedListener;
  readonly #number: number;
  readonly #clock: Clock;
  readonly #users = new Set<PortUser>();
  /** Oldest first, each with the call that it has. */
  readonly #claims = new Map<Claim, ModemCall | undefined>();
  /** Each call that no bus has is in one of these, oldest first. A released one was identified. */
  readonly #silent = new Set<ModemCall>();
  readonly #strangers = new Set<ModemCall>();
  readonly #released = new Set<ModemCall>();
  readonly #unknown = new Map<ByteString, UnknownModem & { ownAddress: string }>();
  readonly #logged = new Set<ByteString>();
  #trimming: Timer | undefined;
  readonly #callEvents: CallEvents = {
    knownIds: (call) => this.#ids(call),
    heardIds: () => [...this.#ids(), ...this.#unknown.keys()],
    identified: (call) => this.#assign(call),
    unknown: (call, id) => this.#noteUnknown(call, id),
    ended: (call) => this.#remove(call),
  };

  private constructor(number: number, clock: Clock) {
    this.#number = number;
    this.#clock = clock;
    this.listener = new SharedListener(
      number,
      clock,
      (socket, address) => this.#accept(socket, address),
      () => this.#claims.forEach((_call, claim) => claim.changed()),
    );
  }

  /** Call `join` or `claim` on it at once. */
  static at(number: number, clock: Clock): ModemPort {
    const port = ports.get(number) ?? new ModemPort(number, clock);
    ports.set(number, port);
    return port;
  }

  /** The function returned leaves. After the last user, the port and all its connections are closed. */
  join(user: PortUser): () => Promise<void> {
    this.#users.add(user);
    void this.#listen();
    return async () => {
      if (!this.#users.delete(user)) return;
      const calls = this.#users.size === 0 ? this.#spareCalls() : [];
      await Promise.all([this.#listen(), ...calls.map((call) => call.close())]);
      if (this.#users.size === 0 && ports.get(this.#number) === this) ports.delete(this.#number);
    };
  }

  claim(claim: Claim): () => Promise<void> {
    const leave = this.join(claim);
    this.#claims.set(claim, undefined);
    this.#claimsChanged(claim);
    return () => {
      const call = this.#claims.get(claim);
      this.#claims.delete(claim);
      if (call) this.#release(call);
      this.#claimsChanged(claim);
      return leave();
    };
  }

  /** Why this claim can get no call. */
  problemOf(claim: Claim): SubstationError | undefined {
    if (!this.#hasRival(claim)) return this.listener.problemOf(claim.host);
    return claim.id ? takenIdError(this.#number, typedId(claim.id)) : missingIdError(this.#number);
  }

  /** Newest first. */
  unknownOn(host: string): UnknownModem[] {
    const claimed = new Set([...this.#claims.keys()].map(({ id }) => id));
    return [...this.#unknown]
      .filter(([id, { ownAddress }]) => !claimed.has(id) && isCallFor(host, ownAddress))
      .map(([, { id, address, seenAt }]) => ({ id, address, seenAt }))
      .reverse();
  }

  #listen(): Promise<void> {
    return this.listener.listenOn([...this.#users].flatMap(({ host }) => host ?? []));
  }

  #spareCalls(): ModemCall[] {
    return [...this.#silent, ...this.#strangers, ...this.#released];
  }

  #ids(call?: ModemCall): ByteString[] {
    const claims = [...this.#claims.keys()].filter(({ host }) => !call || isCallFor(host, call.ownAddress));
    return [...claims, ...this.#released].flatMap(({ id }) => (id ? [id] : []));
  }

  /** The first bus with an id keeps it. A bus without one must be alone, or it would poll unknown modems. */
  #hasRival(claim: Claim): boolean {
    for (const other of this.#claims.keys()) {
      if (other === claim && claim.id) return false;
      if (other !== claim && (!claim.id || other.id === claim.id) && hostsOverlap(other.host, claim.host))
        return true;
    }
    return false;
  }

  #claimFor(call: ModemCall, id: ByteString | undefined): Claim | undefined {
    return [...this.#claims.keys()].find(
      (claim) => claim.id === id && isCallFor(claim.host, call.ownAddress) && !this.#hasRival(claim),
    );
  }

  /** @param moved has come or gone */
  #claimsChanged(moved: Claim): void {
    for (const [claim, call] of this.#claims) {
      if (claim.id && claim.id !== moved.id) continue;
      if (call && this.#hasRival(claim)) this.#release(call);
      claim.changed();
    }
    for (const call of this.#released) if (!call.id || call.id === moved.id) this.#assign(call);
    if (!this.#claims.has(moved)) return;
    // Its id was never read, so only a new call can tell whose it is.
    for (const call of this.#released) if (!call.id && moved.id) void call.close();
    const unnamed = [...this.#silent, ...this.#strangers];
    // Not at once: the other buses of this deploy may have longer ids, or make this one's blank id an error.
    queueMicrotask(() => {
      for (const call of unnamed) if (this.#silent.has(call) || this.#strangers.has(call)) this.#offer(call);
    });
  }

  #accept(socket: Socket, address: string): void {
    const call = new ModemCall(socket, address, this.#clock, this.#callEvents);
    this.#silent.add(call);
    call.closeAfter(KEPT.silent);
    if (this.#users.size === 0) void call.close();
    else this.#offer(call);
    this.#limitSilent();
  }

  #offer(call: ModemCall): void {
    if (this.#claimFor(call, '')) call.identifyAs('');
    else call.review();
  }

  /** The oldest go first, so that a crowd of silent connections cannot keep a new modem out. */
  #limitSilent(): void {
    for (const call of this.#silent) {
      const surplus = this.#silent.size - this.#claims.size;
      if (surplus <= SILENT.most) return;
      const graceLeft = call.startedAt + SILENT.grace - this.#clock.now();
      if (surplus <= SILENT.mostInGrace && graceLeft > 0) {
        this.#trimming?.cancel();
        this.#trimming = this.#clock.after(graceLeft + 1, () => this.#limitSilent());
        return;
      }
      void call.close();
    }
  }

  #assign(call: ModemCall): void {
    const claim = this.#claimFor(call, call.id);
    if (!claim && this.#released.has(call)) return;
    if (call.unknownId !== undefined) this.#unknown.delete(call.unknownId);
    this.#remove(call);
    for (const other of this.#released) if (other.id === call.id) void other.close();
    if (!claim) {
      this.#release(call);
      return;
    }
    const before = this.#claims.get(claim);
    this.#claims.set(claim, call);
    call.closeAfter(undefined);
    void before?.close();
    claim.called(call);
  }

  /** Keeps the connection for the next bus with this id, which a deploy may bring in a moment. */
  #release(call: ModemCall): void {
    this.#remove(call);
    this.#released.add(call);
    call.closeAfter(KEPT.released);
    if (call.id) this.#remember(call, call.id);
  }

  #remove(call: ModemCall): void {
    for (const calls of [this.#silent, this.#strangers, this.#released]) calls.delete(call);
    if (this.#silent.size === 0) this.#trimming?.cancel();
    for (const [claim, own] of this.#claims) {
      if (own !== call) continue;
      this.#claims.set(claim, undefined);
      claim.called(undefined);
    }
  }

  #noteUnknown(call: ModemCall, id: ByteString): void {
    call.unknownId = id;
    if (this.#silent.delete(call)) {
      for (const other of this.#strangers) if (other.unknownId === id) void other.close();
      this.#strangers.add(call);
      call.closeAfter(KEPT.unknown);
      if (this.#strangers.size > MOST_UNKNOWN) void [...this.#strangers][0]?.close();
    }
    this.#remember(call, id);
    const [claim] = this.#claims.keys();
    if (!claim || this.#logged.has(id) || this.#logged.size >= MOST_UNKNOWN) return;
    this.#logged.add(id);
    claim.warn(unknownIdWarning(this.#number, typedId(id), call.address));
  }

  #remember({ address, ownAddress }: ModemCall, id: ByteString): void {
    this.#unknown.delete(id);
    this.#unknown.set(id, { id: typedId(id), address, ownAddress, seenAt: this.#clock.epoch() });
    const [oldest = id] = this.#unknown.keys();
    if (this.#unknown.size > MOST_UNKNOWN) this.#unknown.delete(oldest);
  }
}
