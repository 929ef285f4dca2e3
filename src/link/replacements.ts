import type { Clock, Timer } from '../support/clock';

/** So many open connections replaced within so many milliseconds are told of, and again after `repeat`. */
const OFTEN = { times: 3, within: 180_000, repeat: 3_600_000 };

interface Replacement {
  readonly at: number;
  readonly from: string;
  readonly to: string;
  /** It came from an address that another had just replaced. One modem with a poor signal hardly does that. */
  readonly isReturn: boolean;
}

export interface ReplacementEvents {
  often(addresses: string): void;
  /** The rivals have not replaced each other for a while. */
  calm(): void;
}

/** Watches the calls with one id that replace an open connection, to find two modems with that id. */
export class Replacements {
  /** The addresses that take turns. While they do, neither can be trusted to be the right modem. */
  rivals: string | undefined;
  readonly #clock: Clock;
  readonly #events: ReplacementEvents;
  #recent: Replacement[] = [];
  #toldAt = -Infinity;
  #calm: Timer | undefined;

  constructor(clock: Clock, events: ReplacementEvents) {
    this.#clock = clock;
    this.#events = events;
  }

  note(from: string, to: string): void {
    const now = this.#clock.now();
    const before = this.#recent.filter(({ at }) => now - at < OFTEN.within).slice(-OFTEN.times);
    const isReturn = from !== to && before.some((one) => one.from === to && one.to !== to);
    this.#recent = [...before, { at: now, from, to, isReturn }];
    const addresses = [...new Set(this.#recent.flatMap((one) => [one.from, one.to]))].sort().join(', ');
    if (isReturn && before.some((one) => one.isReturn)) {
      this.rivals = addresses;
      this.#calm?.cancel();
      this.#calm = this.#clock.after(OFTEN.within, () => {
        this.rivals = undefined;
        this.#events.calm();
      });
    }
    if (this.#recent.length < OFTEN.times || now - this.#toldAt < OFTEN.repeat) return;
    this.#toldAt = now;
    this.#events.often(addresses);
  }

  close(): void {
    this.#calm?.cancel();
  }
}
