import { Notifier } from '../../../src/support/notifier';
import { LINE_FREQUENCY, type Side } from '../../../src/waveform/channels';
import type { OscillogramView } from '../../admin/views';

export type CursorIndex = 0 | 1;
export const CURSORS: readonly CursorIndex[] = [0, 1];

/** The closest zoom, in samples. */
const NARROWEST = 12;

const clamp = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));

/** What the viewer shows of a recording. Every position is a sample's number. */
export class ViewState {
  readonly recording: OscillogramView;
  readonly last: number;
  readonly trigger: number;
  readonly samplesPerCycle: number;
  readonly changed = new Notifier<'window' | 'cursors' | 'side'>();
  side: Side = 'primary';
  from = 0;
  to: number;
  readonly cursors: [number, number];

  constructor(recording: OscillogramView) {
    this.recording = recording;
    this.to = this.last = Math.max(1, recording.sampleCount - 1);
    this.trigger = recording.preTrigger * recording.sampleRate;
    this.samplesPerCycle = recording.sampleRate / LINE_FREQUENCY;
    // One cursor starts on the load. The other starts one cycle after the trip, before any breaker has
    // opened.
    const trips = recording.digital.flatMap(({ point, spans: [first] }) =>
      first && point.startsWith('trip.') ? first[0] : [],
    );
    const tripAt = trips.length > 0 ? Math.min(...trips) : this.trigger;
    this.cursors = [this.#sampleNear(this.samplesPerCycle), this.#sampleNear(tripAt + this.samplesPerCycle)];
  }

  /** Milliseconds after the trigger. */
  timeOf(sample: number): number {
    return (1000 * (sample - this.trigger)) / this.recording.sampleRate;
  }

  /** From 0 at the left edge to 1 at the right. */
  shareOf(sample: number): number {
    return (sample - this.from) / (this.to - this.from);
  }

  sampleAt(share: number): number {
    return this.from + share * (this.to - this.from);
  }

  showWindow(from: number, to: number): void {
    const width = Math.min(this.last, Math.max(NARROWEST, to - from));
    this.from = clamp((from + to - width) / 2, 0, this.last - width);
    this.to = this.from + width;
    this.changed.notify('window');
  }

  /** @param factor above 1 to come closer */
  zoom(factor: number, around: number): void {
    const limited = Math.min(factor, (this.to - this.from) / NARROWEST);
    this.showWindow(around - (around - this.from) / limited, around + (this.to - around) / limited);
  }

  /** @param share of the window's width */
  pan(share: number): void {
    this.showWindow(this.sampleAt(share), this.sampleAt(1 + share));
  }

  placeCursor(index: CursorIndex, sample: number): void {
    this.cursors[index] = this.#sampleNear(sample);
    this.changed.notify('cursors');
  }

  showSide(side: Side): void {
    this.side = side;
    this.changed.notify('side');
  }

  #sampleNear(position: number): number {
    return clamp(Math.round(position), 0, this.last);
  }
}
