import type { Recording } from './recording';
import { mapValues } from '../support/tree';
import { LINE_FREQUENCY, PHASE_KEYS, type Channel } from './channels';
import { phasor, rotated, type Phasor } from './phasors';

/** Counts under which a current is noise. */
export const NOISE = 10;
/**
 * Hertz from the nominal frequency. Below `least`, no correction is needed. Above `most`, the estimate is
 * wrong.
 */
const DEVIATION = { least: 0.05, most: 3 };
const CYCLES_FOR_FREQUENCY = 50;

/** Measures single cycles of a recording. Everything here is in samples and counts. */
export class Meter {
  /** Samples in a cycle at the nominal frequency. */
  readonly cycle: number;
  /** The same at the recording's own frequency. */
  readonly period: number;
  readonly length: number;
  readonly counts: Readonly<Record<Channel, Int16Array>>;

  constructor({ analog, header }: Recording) {
    this.cycle = header.sampleRate / LINE_FREQUENCY;
    this.length = header.sampleCount;
    this.counts = mapValues(analog, ({ counts }) => counts);
    this.period = this.#findPeriod();
  }

  /** The RMS of a cycle without its offset. It is rough, but quick enough for every cycle of a long recording. */
  level(channel: Channel, from: number): number {
    const counts = this.counts[channel];
    let sum = 0;
    let squares = 0;
    for (let at = from; at < from + this.cycle; at++) {
      const count = counts[at] ?? 0;
      sum += count;
      squares += count * count;
    }
    return Math.sqrt(Math.max(0, squares / this.cycle - (sum / this.cycle) ** 2));
  }

  /** One true cycle, in as many samples as a nominal one has. */
  cycleAt(channel: Channel, from: number): number[] {
    const start = Math.max(0, Math.min(from, this.length - Math.ceil(this.period)));
    const step = this.period / this.cycle;
    return Array.from({ length: this.cycle }, (_, index) => this.valueAt(channel, start + index * step));
  }

  phasor(channel: Channel, from: number): Phasor {
    return phasor(this.cycleAt(channel, from), 0, this.cycle);
  }

  /** Between samples, by a parabola through the nearest three. */
  valueAt(channel: Channel, at: number): number {
    const counts = this.counts[channel];
    const middle = Math.max(1, Math.min(this.length - 2, Math.round(at)));
    const [before = 0, here = 0, after = 0] = [counts[middle - 1], counts[middle], counts[middle + 1]];
    const offset = at - middle;
    return here + (offset * (after - before)) / 2 + (offset ** 2 * (after - 2 * here + before)) / 2;
  }

  /** Off the nominal frequency, a phasor turns from one cycle to the next. The median leaves out a fault's edges. */
  #findPeriod(): number {
    const { cycle } = this;
    const turns: number[] = [];
    for (const channel of [...PHASE_KEYS, 'i0'] as const) {
      const cycles = Math.min(CYCLES_FOR_FREQUENCY, Math.floor(this.length / cycle));
      const phasors = Array.from({ length: cycles }, (_, index) =>
        phasor(this.counts[channel], index * cycle, cycle),
      );
      phasors.forEach((earlier, index) => {
        const later = phasors[index + 1];
        if (later && Math.min(earlier.magnitude, later.magnitude) > 3 * NOISE)
          turns.push(rotated(later, -earlier.angle).angle);
      });
    }
    const deviation = (LINE_FREQUENCY * (turns.sort((a, b) => a - b)[turns.length >> 1] ?? 0)) / 360;
    const counts = Math.abs(deviation) >= DEVIATION.least && Math.abs(deviation) <= DEVIATION.most;
    return counts ? (cycle * LINE_FREQUENCY) / (LINE_FREQUENCY + deviation) : cycle;
  }
}

/** By how much a level has risen; 0 unless by a quarter, and by more than noise. */
export function riseOf(level: number, before: number): number {
  const rise = level - before;
  return rise > NOISE && rise > before / 4 ? rise : 0;
}
