import type { Clock } from '../support/clock';

/** Milliseconds by which a hang-up may come earlier or later than expected. */
const MARGIN = 100;
/** Milliseconds. An unused connection that is closed sooner than this was not closed for being idle. */
const YOUNG = 150;

/**
 * Many gateways close an idle connection, or close it after every reply. This class learns when that happens,
 * and avoids sending at that moment. A write cut off by a hang-up can be neither confirmed nor repeated.
 */
export class HangUps {
  readonly #clock: Clock;
  /** For how long the connection had been idle when the peer last hung up. */
  #expectedAfter: number | undefined;
  #connectedAt = 0;
  #idleSince = 0;
  #exchanges = 0;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** Whether the peer can have had a harmless reason to hang up on a request that was sent at this time. */
  isExcusable(sentAt: number): boolean {
    return this.#exchanges > 0 || sentAt - this.#connectedAt >= YOUNG;
  }

  /** Milliseconds to wait for a hang-up that may be due. If none comes, the connection can be used. */
  timeUntilSafe(isWrite: boolean): number {
    // Only a second reply shows that the peer does not hang up after each.
    const expectedAfter = this.#expectedAfter ?? (isWrite && this.#exchanges === 1 ? 0 : Infinity);
    const now = this.#clock.now();
    const left = this.#idleSince + expectedAfter - now;
    return left < MARGIN && this.isExcusable(now) ? Math.max(0, left + MARGIN) : 0;
  }

  connected(): void {
    this.#connectedAt = this.#idleSince = this.#clock.now();
    this.#exchanges = 0;
  }

  /** A request that was sent at this time has ended, and the connection still stands. */
  carried(sentAt: number): void {
    const hasOutlived = sentAt - this.#idleSince > (this.#expectedAfter ?? Infinity);
    if (hasOutlived && this.#exchanges > 0) this.#expectedAfter = undefined;
    this.#exchanges++;
    this.#idleSince = this.#clock.now();
  }

  hungUp(): void {
    this.#expectedAfter = this.#clock.now() - this.#idleSince;
  }
}
