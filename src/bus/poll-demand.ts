import { Notifier } from '../support/notifier';

/** Below this the line counts as relieved, so that a load near 100% warns only once. */
const RELIEVED = 0.9;

/** How much of the line all the polls would take if each ran when it is due. */
export class PollDemand {
  /** Gives the demand when it rises above 1. */
  readonly overloaded = new Notifier<number>();
  readonly #shares = new Map<object, number | undefined>();
  #total = 0;
  #unmeasured = 0;
  #isOverloaded = false;

  get total(): number {
    return Math.max(0, this.#total);
  }

  /** @param share of the line's time; undefined while it is still being measured */
  declare(poller: object, share: number | undefined): void {
    this.#forget(poller);
    this.#shares.set(poller, share);
    if (share === undefined) this.#unmeasured++;
    else this.#total += share;
    if (this.#total < RELIEVED) this.#isOverloaded = false;
    if (this.#total > 1 && !this.#isOverloaded && this.#unmeasured === 0) {
      this.#isOverloaded = true;
      this.overloaded.notify(this.#total);
    }
  }

  withdraw(poller: object): void {
    this.#forget(poller);
    this.#shares.delete(poller);
  }

  #forget(poller: object): void {
    const share = this.#shares.get(poller);
    if (share !== undefined) this.#total -= share;
    else if (this.#shares.has(poller)) this.#unmeasured--;
  }
}
