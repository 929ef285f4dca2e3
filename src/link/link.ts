import type { Label } from '../support/label';

export interface ConnectionEvents {
  data(bytes: Buffer): void;
  /**
   * The connection ended by itself. The error is a LINK_DOWN.
   * @param isHangUp the peer closed it, which need not be a failure
   */
  lost(error: Error, isHangUp?: boolean): void;
}

export interface Connection {
  /** Where a connection outlives its user: the same object for each user that it has. */
  readonly identity?: object;
  write(bytes: Buffer): void;
  /** Never rejects. With `discard`, bytes still on their way are dropped, so that they cannot arrive late. */
  close(discard: boolean): Promise<void>;
}

export interface ListeningEvents {
  /** `connect` may now have another outcome. */
  changed(): void;
  warning(text: Label): void;
}

/** What a link has whose peer makes the connections. */
export interface DialIn {
  /** Whether these bytes are only the peer's id again, or a known heartbeat. Those may come inside a reply. */
  readonly isHeartbeat: (bytes: Buffer) => boolean;
  /** Takes calls, until the function returned is called. That never rejects. */
  listen(events: ListeningEvents): () => Promise<void>;
}

/** A way to exchange bytes with the devices. It knows no Modbus. */
export interface Link {
  /** For messages: a path, or host and port. */
  readonly name: string;
  /** Whether a peer can vanish unnoticed, and bytes once written can still arrive much later. */
  readonly isNetwork: boolean;
  readonly dialIn?: DialIn;
  /** Rejects with an error that names the cause. The signal abandons the attempt. */
  connect(events: ConnectionEvents, signal: AbortSignal): Promise<Connection>;
}
