import type { Device } from '../device/device';
import type { Quality } from '../device/model';
import { isSameValue } from '../support/tree';
import { pointsOf, type PointLeaf } from './points';

/** Without it, a rounding error could make a change of exactly the deadband count as larger. */
const ROUNDING_ALLOWANCE = 1 + 1e-9;

/** Decides whether a state differs enough from the last one sent. */
export class ChangeFilter {
  readonly #device: Device;
  readonly #points: readonly PointLeaf[];
  readonly #deadband: number;
  #sent: { quality: Quality; values: readonly unknown[]; legend: unknown } | undefined;

  /** @param deadband per cent of the value last sent */
  constructor(device: Device, deadband: number) {
    this.#device = device;
    this.#points = pointsOf(device.model);
    this.#deadband = (deadband / 100) * ROUNDING_ALLOWANCE;
  }

  hasChanged(quality: Quality, values: readonly unknown[]): boolean {
    const sent = this.#sent;
    // A point's new name travels with a state.
    if (sent?.quality !== quality || !isSameValue(sent.legend, this.#device.legend)) return true;
    return this.#points.some(({ field: { point } }, index) => {
      const [value, before] = [values[index], sent.values[index]];
      if (point.role === 'pulse' && value === true) return true;
      if (point.role === 'clock' || isSameValue(value, before)) return false;
      if (point.role !== 'analog' || typeof value !== 'number' || typeof before !== 'number') return true;
      return Math.abs(value - before) > this.#deadband * Math.abs(before);
    });
  }

  markSent(quality: Quality, values: readonly unknown[]): void {
    this.#sent = { quality, values, legend: this.#device.legend };
  }
}
