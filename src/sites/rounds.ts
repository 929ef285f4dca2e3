import type { Clock, Timer } from '../support/clock';
import { randomId } from '../support/ids';
import { HEARTBEAT } from './protocol';

/** Milliseconds until the next offer. */
const PAUSES = { now: 0, soon: 2000, idle: HEARTBEAT };
type Pause = keyof typeof PAUSES;

/** When a site makes its offers. A round is one offer, repeated until its receipt comes. */
export class Rounds {
  /** Names the round that waits for its receipt. Empty between rounds. */
  current = '';
  readonly #clock: Clock;
  readonly #offer: (isRepeat: boolean) => void;
  #timer: Timer | undefined;
  #dueAt = Infinity;
  #isStopped = false;

  constructor(clock: Clock, offer: (isRepeat: boolean) => void) {
    this.#clock = clock;
    this.#offer = offer;
  }

  isAnswer(round: string): boolean {
    return round !== '' && round === this.current;
  }

  /** Begins a round at once. The receipt of an earlier one no longer counts. */
  start(): void {
    this.current = randomId();
    this.#repeatAfter(PAUSES.soon);
    this.#offer(false);
  }

  /** Has the next round begin after this pause at the latest. The end of a round that is under way decides anew. */
  plan(pause: Pause): void {
    const delay = PAUSES[pause];
    if (this.current === '' && this.#clock.now() + delay < this.#dueAt)
      this.#setTimer(delay, () => this.start());
  }

  finish(pause: Pause): void {
    this.current = '';
    this.#setTimer(PAUSES[pause], () => this.start());
  }

  stop(): void {
    this.#isStopped = true;
    this.#timer?.cancel();
  }

  #repeatAfter(delay: number): void {
    this.#setTimer(delay, () => {
      this.#repeatAfter(Math.min(2 * delay, HEARTBEAT));
      this.#offer(true);
    });
  }

  #setTimer(delay: number, callback: () => void): void {
    this.#timer?.cancel();
    this.#dueAt = this.#clock.now() + delay;
    if (!this.#isStopped) this.#timer = this.#clock.after(delay, callback);
  }
}
