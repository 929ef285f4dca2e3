import type { Model, Quality } from '../device/model';
import { isSameValue } from '../support/tree';
import { pointsOf, type PointLeaf } from './points';

/** Without it, a rounding error could make a change of exactly the deadband count as larger. */
const ROUNDING_ALLOWANCE = 1 + 1e-9;

/** Decides whether a state differs enough from the last one sent. */
export class ChangeFilter {
  readonly #points: readonly PointLeaf[];
  readonly #deadband: number;
  #sent: { quality: Quality; values: readonly unknown[] } | undefined;

  /** @param deadband per cent of the value last sent */
  constructor(model: Model, deadband: number) {
    this.#points = pointsOf(model);
    this.#deadband = (deadband / 100) * ROUNDING_ALLOWANCE;
  }

  hasChanged(quality: Quality, values: readonly unknown[]): boolean {
    const sent = this.#sent;
    if (sent?.quality !== quality) return true;
    return this.#points.some(({ field: { point } }, index) => {
      const [value, before] = [values[index], sent.values[index]];
      if (point.role === 'pulse' && value === true) return true;
      if (point.role === 'clock' || isSameValue(value, before)) return false;
      if (point.role !== 'analog' || typeof value !== 'number' || typeof before !== 'number') return true;
      return Math.abs(value - before) > this.#deadband * Math.abs(before);
    });
  }

  markSent(quality: Quality, values: readonly unknown[]): void {
    this.#sent = { quality, values };
  }
}
