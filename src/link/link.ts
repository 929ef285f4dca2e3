export interface ConnectionEvents {
  data(bytes: Buffer): void;
  /**
   * The connection ended by itself. The error is a LINK_DOWN.
   * @param isHangUp the peer closed it, which need not be a failure
   */
  lost(error: Error, isHangUp?: boolean): void;
}

export interface Connection {
  write(bytes: Buffer): void;
  /** Never rejects. With `discard`, bytes still on their way are dropped, so that they cannot arrive late. */
  close(discard: boolean): Promise<void>;
}

/** A way to exchange bytes with the devices. It knows no Modbus. */
export interface Link {
  /** For messages: a path, or host and port. */
  readonly name: string;
  /** Whether a peer can vanish unnoticed, and bytes once written can still arrive much later. */
  readonly isNetwork: boolean;
  /** Rejects with an error that names the cause. The signal abandons the attempt. */
  connect(events: ConnectionEvents, signal: AbortSignal): Promise<Connection>;
}
