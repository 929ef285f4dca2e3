// All in seconds.
/** The least time between two requests. Each makes the sites without offers send all that they have. */
const PAUSE = 30;
/** For a burst to end, or for a site to deny its will. */
const QUIET = 3;

/** Records in one burst. A broker may have dropped some of so many. */
const LARGE_BURST = 500;

/** When to ask again, for the sake of sites that make no offers and so cannot be asked one by one. */
export class ReplayRequests {
  #isWanted = false;
  #sinceRequest = Infinity;
  #sinceCause = 0;
  #burst = { size: 0, hasNews: false };

  /** The last will may be false, and the site may have nothing to send that would correct it. */
  hearDoubtfulWill(): void {
    this.#isWanted = true;
    this.#sinceCause = 0;
  }

  hearRecord(): void {
    this.#burst.size++;
    this.#sinceCause = 0;
  }

  /** One of them was not there yet. */
  hearNewRecord(): void {
    this.#burst.hasNews = true;
    this.#sinceCause = 0;
  }

  /** Tells whether to ask now. */
  passSecond(): boolean {
    this.#sinceRequest++;
    if (++this.#sinceCause < QUIET) return false;
    if (this.#burst.size >= LARGE_BURST && this.#burst.hasNews) this.#isWanted = true;
    this.#burst = { size: 0, hasNews: false };
    if (!this.#isWanted || this.#sinceRequest < PAUSE) return false;
    this.#isWanted = false;
    this.#sinceRequest = 0;
    return true;
  }
}
