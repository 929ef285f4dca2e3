import type { Clock } from '../support/clock';

const BUCKET = 1000;
const BUCKETS = 10;

interface Bucket {
  index: number;
  answered: number;
  unanswered: number;
}

/** How busy the line was over the last ten seconds. */
export class LoadMeter {
  readonly #clock: Clock;
  #buckets: Bucket[] = [];
  #firstUsedAt: number | undefined;

  constructor(clock: Clock) {
    this.#clock = clock;
  }

  record(duration: number, wasAnswered: boolean): void {
    const now = this.#clock.now();
    this.#firstUsedAt ??= now - duration;
    const index = Math.floor(now / BUCKET);
    let bucket = this.#buckets.at(-1);
    if (bucket?.index !== index) {
      bucket = { index, answered: 0, unanswered: 0 };
      this.#buckets = [...this.#buckets.slice(1 - BUCKETS), bucket];
    }
    if (wasAnswered) bucket.answered += duration;
    else bucket.unanswered += duration;
  }

  /** The share of the time for which a request held the line, from 0 to 1. */
  get load(): number {
    const { answered, unanswered, span } = this.#totals();
    return share(answered + unanswered, span);
  }

  /** The same, with the time lost on silent units taken out of both sides. */
  get usefulLoad(): number {
    const { answered, unanswered, span } = this.#totals();
    return share(answered, span - unanswered);
  }

  #totals(): { answered: number; unanswered: number; span: number } {
    const now = this.#clock.now();
    const oldest = Math.floor(now / BUCKET) - BUCKETS + 1;
    const recent = this.#buckets.filter((bucket) => bucket.index >= oldest);
    return {
      answered: recent.reduce((sum, bucket) => sum + bucket.answered, 0),
      unanswered: recent.reduce((sum, bucket) => sum + bucket.unanswered, 0),
      span: now - Math.max(oldest * BUCKET, this.#firstUsedAt ?? now),
    };
  }
}

function share(part: number, whole: number): number {
  return part > 0 ? Math.min(1, part / Math.max(whole, part)) : 0;
}
