const settlePromises = () => new Promise((resolve) => setImmediate(resolve));

/** A clock that moves only when a test says so. */
class VirtualClock {
  #now = 0;
  #origin;
  #timers = [];

  constructor(start = '2026-03-05T12:07:09.120Z') {
    this.#origin = Date.parse(start);
  }

  now() {
    return this.#now;
  }

  epoch() {
    return this.#origin + Math.floor(this.#now);
  }

  after(milliseconds, callback) {
    const timer = { at: this.#now + Math.max(milliseconds, 0.001), callback };
    const later = this.#timers.findIndex((other) => other.at > timer.at);
    this.#timers.splice(later === -1 ? this.#timers.length : later, 0, timer);
    return { cancel: () => (this.#timers = this.#timers.filter((other) => other !== timer)) };
  }

  get pendingTimers() {
    return this.#timers.length;
  }

  async advance(milliseconds) {
    const end = this.#now + milliseconds;
    await settlePromises();
    while (this.#timers[0]?.at <= end) await this.#fireNext();
    this.#now = end;
  }

  /** Lets time pass until the condition holds. */
  async until(condition, limit = 3_600_000) {
    const end = this.#now + limit;
    await settlePromises();
    while (!condition()) {
      if (!(this.#timers[0]?.at <= end)) throw new Error(`It did not happen in ${limit} ms: ${condition}`);
      await this.#fireNext();
    }
  }

  /** Lets time pass until the promise settles, and gives its outcome. Not for one that waits on real I/O. */
  async run(promise) {
    let isSettled = false;
    const mark = () => (isSettled = true);
    promise.then(mark, mark);
    await this.until(() => isSettled);
    return promise;
  }

  async #fireNext() {
    const timer = this.#timers.shift();
    this.#now = timer.at;
    timer.callback();
    await settlePromises();
  }
}

module.exports = { VirtualClock };
