/** Answered requests, the bytes of their PDUs both ways, and the milliseconds for which they held the line. */
export class Cost {
  requests = 0;
  bytes = 0;
  lineTime = 0;

  constructor(requests = 0, bytes = 0) {
    this.requests = requests;
    this.bytes = bytes;
  }

  add(other: Cost, times: number): this {
    this.requests += times * other.requests;
    this.bytes += times * other.bytes;
    this.lineTime += times * other.lineTime;
    return this;
  }

  clear(): this {
    this.requests = this.bytes = this.lineTime = 0;
    return this;
  }
}

/** A journal's checks differ in turn, so the cost is a mean over about this many runs. */
const RUNS_IN_MEAN = 8;

/** Requests that are repeated at an interval, such as a poll, and what one run of them costs. */
export class Routine {
  /** Milliseconds between runs; 0 while there are none. */
  readonly period: () => number;
  readonly #run = new Cost();
  readonly #mean = new Cost();
  readonly #expected: (() => Cost) | undefined;
  #rare: { cost: Cost; pause: number } | undefined;
  #runs = 0;

  /** @param expected stands in until a run has been measured */
  constructor(period: () => number, expected?: () => Cost) {
    this.period = period;
    this.#expected = expected;
  }

  get isMeasured(): boolean {
    return this.#runs > 0;
  }

  /** For each millisecond, if every run begins when it is due. */
  get rate(): Cost {
    const [rate, period, rare] = [new Cost(), this.period(), this.#rare];
    if (period === 0) return rate;
    if (rare) rate.add(rare.cost, 1 / (Math.ceil(rare.pause / period) * period));
    return rate.add(this.#expected && !this.isMeasured ? this.#expected() : this.#mean, 1 / period);
  }

  begin(): void {
    this.#run.clear();
  }

  count(bytes: number, lineTime: number): void {
    this.#run.requests++;
    this.#run.bytes += bytes;
    this.#run.lineTime += lineTime;
  }

  /** What this run has asked so far is asked again only after so many milliseconds. */
  markAsRare(pause: number): void {
    this.#rare = { cost: new Cost().add(this.#run, 1), pause };
    this.begin();
  }

  /** Only for a run that went as usual. */
  end(): void {
    // The second run replaces the first, which may have had to find out how the device is read.
    const weight = 1 / Math.min(Math.max(1, this.#runs++), RUNS_IN_MEAN);
    this.#mean.add(this.#mean, -weight).add(this.#run, weight);
  }
}
