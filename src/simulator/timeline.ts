/** What is to happen in a simulated device. It runs when the device is next looked at, so no timer is held. */
export class Timeline {
  #actions: { at: number; run: (at: number) => void }[] = [];

  /** @param at milliseconds since 1970 */
  schedule(at: number, run: (at: number) => void): void {
    const later = this.#actions.findIndex((action) => action.at > at);
    this.#actions.splice(later === -1 ? this.#actions.length : later, 0, { at, run });
  }

  runUntil(now: number): void {
    for (let next = this.#actions[0]; next && next.at <= now; next = this.#actions[0]) {
      this.#actions.shift();
      next.run(next.at);
    }
  }
}
