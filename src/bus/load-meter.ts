import type { Clock } from '../support/clock';

const BUCKET = 1000;
const BUCKETS = 10;

/** How busy the line was over the last ten seconds. */
export class LoadMeter {
  readonly #clock: Clock;
  #buckets: { index: number; busy: number }[] = [];
  #firstUsedAt: number | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  /** A request has just held the line for so many milliseconds. */
  record(duration: number): void {
    const now = this.#clock.now();
    this.#firstUsedAt ??= now - duration;
    const index = Math.floor(now / BUCKET);
    const last = this.#buckets.at(-1);
    if (last?.index === index) last.busy += duration;
    else this.#buckets = [...this.#buckets.slice(1 - BUCKETS), { index, busy: duration }];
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
