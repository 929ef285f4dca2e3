import type { Alarm } from '../../../src/alarms/alarm';

/** Milliseconds after the pointer's last move in the list. */
const KEPT_FOR = 2500;

/** Keeps the rows in their places while somebody aims at one, or no button could be pressed in a flood of warnings. */
export class RowOrder {
  #aimedAt = -Infinity;
  #places = new Map<string, number>();
  #urgent = new Set<string>();

  readonly noteAiming = (): void => void (this.#aimedAt = performance.now());

  /** A new alarm, unlike a warning, takes its place at once. */
  of(rows: Alarm[]): Alarm[] {
    const urgent = rows.filter((row) => row.severity === 'alarm' && !row.acknowledged).map(({ id }) => id);
    const isKept = performance.now() - this.#aimedAt < KEPT_FOR && urgent.every((id) => this.#urgent.has(id));
    const placeOf = ({ id }: Alarm): number => this.#places.get(id) ?? rows.length;
    const shown = isKept ? [...rows].sort((a, b) => placeOf(a) - placeOf(b)) : rows;
    this.#places = new Map(shown.map(({ id }, place) => [id, place]));
    this.#urgent = new Set(urgent);
    return shown;
  }
}
