import type { Alarm } from '../../../src/alarms/alarm';
import { TIME_TO_SEE } from '../common/button';
import { occurrenceOf } from './row';

/** Milliseconds. In a flood, Ack all waits for new rows no more often than this, so that it can be pressed. */
const SHORTEST_PAUSE = 2500;

/** Which of the unacknowledged alarms have been on the screen long enough for Ack all to take them. */
export class SeenAlarms {
  /** It differs when the button is to wait for new rows. */
  lastNews = -Infinity;
  #shownAt = new Map<string, number>();
  #rows: readonly Alarm[] = [];

  get rows(): Alarm[] {
    const latest = performance.now() - TIME_TO_SEE;
    return this.#rows.filter((row) => (this.#shownAt.get(occurrenceOf(row)) ?? Infinity) <= latest);
  }

  show(rows: readonly Alarm[]): void {
    const [now, before] = [performance.now(), this.#shownAt];
    const keys = rows.map(occurrenceOf);
    if (now - this.lastNews >= SHORTEST_PAUSE && keys.some((key) => !before.has(key))) this.lastNews = now;
    this.#shownAt = new Map(keys.map((key) => [key, before.get(key) ?? now]));
    this.#rows = rows;
  }
}
