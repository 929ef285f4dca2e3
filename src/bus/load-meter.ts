import type { Clock } from '../support/clock';

const BUCKET = 1000;
const BUCKETS = 10;

/** How busy the line was over the last ten seconds. */
export class LoadMeter {
  readonly #clock: Clock;
  /** A ring. Each bucket is used again when its turn comes round. */
  readonly #buckets = Array.from({ length: BUCKETS }, () => ({ index: -Infinity, busy: 0 }));
  #firstUsedAt: number | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** A request has just held the line for so many milliseconds. */
  record(duration: number): void {
    const now = this.#clock.now();
    this.#firstUsedAt ??= now - duration;
    const index = Math.floor(now / BUCKET);
    const bucket = this.#buckets.at(index % BUCKETS) as { index: number; busy: number };
    bucket.busy = duration + (bucket.index === index ? bucket.busy : 0);
    bucket.index = index;
  }

  /** From 0 to 1. */
  get load(): number {
    const now = this.#clock.now();
    const oldest = Math.floor(now / BUCKET) - BUCKETS + 1;
    const busy = this.#buckets.reduce((sum, bucket) => sum + (bucket.index >= oldest ? bucket.busy : 0), 0);
    const span = now - Math.max(oldest * BUCKET, this.#firstUsedAt ?? now);
    return busy > 0 ? busy / Math.max(span, busy) : 0;
  }
}
