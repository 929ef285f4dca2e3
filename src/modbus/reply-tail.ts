/** Milliseconds for which more pieces may follow a reply that came in pieces. */
const LAST_PIECE = 100;
const MOST_BYTES = 128;

/**
 * Watches what follows a Modbus TCP reply from a modem. No CRC shows a heartbeat inside such a reply. But the
 * heartbeat pushes the reply's last bytes out of the frame, so a reply with bytes after it is read again.
 */
export class ReplyTail {
  /** Milliseconds to wait before `isSuspect` is final. */
  wait = 0;
  readonly #isHeartbeat: (bytes: Buffer) => boolean;
  #bytes: Buffer | undefined;
  /** A modem may put its own heartbeat after every reply, so two in a row are never refused. */
  #followsSuspect = false;

  constructor(isHeartbeat: (bytes: Buffer) => boolean) {
    this.#isHeartbeat = isHeartbeat;
  }

  get isSuspect(): boolean {
    return !!this.#bytes?.length && !this.#isHeartbeat(this.#bytes);
  }

  requestSent(): void {
    this.#followsSuspect = this.isSuspect;
    this.#bytes = undefined;
    this.wait = 0;
  }

  replyFound(rest: Buffer, wasSplit: boolean): void {
    if (this.#followsSuspect) return;
    this.#bytes = rest;
    this.wait = wasSplit ? LAST_PIECE : Number(this.isSuspect);
  }

  add(bytes: Buffer): void {
    if (this.wait > 0 && this.#bytes)
      this.#bytes = Buffer.concat([this.#bytes, bytes]).subarray(0, MOST_BYTES);
  }
}
