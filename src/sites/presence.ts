import { HEARTBEAT } from './protocol';

// All in seconds.
/** A site that makes offers is offline after so long a silence. */
const SILENCE = (3.5 * HEARTBEAT) / 1000;
/** A site may still publish for a moment after its offline message. */
const FAREWELL = 2;
/** A will this soon after a birth message may be that of the connection before. */
const LATE_WILL = 120;

/**
 * Tracks whether a site is up, from its birth messages, last wills and other messages. Time counts only while
 * the centre can receive, so the centre's own outage or stall does not put a site offline.
 */
export class Presence {
  isOffline = false;
  #sinceMessage = 0;
  #sinceBirth = Infinity;
  #sinceWill = Infinity;

  hearBirth(): void {
    this.isOffline = false;
    this.#sinceBirth = 0;
    this.#sinceMessage = 0;
  }

  /** Tells whether it may be the will of an earlier connection. */
  hearWill(isRetained: boolean): boolean {
    this.isOffline = true;
    this.#sinceWill = isRetained ? Infinity : 0;
    return !isRetained && this.#sinceBirth < LATE_WILL;
  }

  /** Any message that is not retained. Tells whether it shows an offline site to be up. */
  hearMessage(): boolean {
    this.#sinceMessage = 0;
    const isBack = this.isOffline && this.#sinceWill >= FAREWELL;
    if (isBack) this.isOffline = false;
    return isBack;
  }

  /** The centre has the broker again, and the site needs time to find it too. */
  beginWaiting(): void {
    this.#sinceMessage = 0;
  }

  /** Tells whether the site has just become offline by its silence. */
  passSecond(makesOffers: boolean): boolean {
    this.#sinceBirth++;
    this.#sinceWill++;
    const hasFallenSilent = ++this.#sinceMessage > SILENCE && makesOffers && !this.isOffline;
    if (hasFallenSilent) this.isOffline = true;
    return hasFallenSilent;
  }
}
