import type { Device } from '../devices/device';
import { imageOf, unknownCode } from '../devices/rs-family/journal';
import { DIGITAL_SIGNALS, header, SAMPLE_LENGTH, SAMPLE_RATE, SOURCES } from '../devices/rs80/oscillograph';
import { RECORDED_CHANNELS, type RecordedChannel } from '../devices/rs80/recorded-values';
import { decode } from '../registers/description';
import { figureIn } from '../registers/field';
import type { RegisterImage } from '../registers/image';
import type { Label } from '../support/label';
import { digitsOf, wallTimeOf } from '../support/time-zone';
import { mapValues } from '../support/tree';
import type { Content } from './list-reader';

/** What a slot's header says. */
export interface RecordingHeader {
  id: string;
  /** Of the trigger, and of the first sample. */
  time: string | null;
  start: string | null;
  /** Seconds from the first sample to the trigger. */
  preTrigger: number;
  /** The point that started it, `network`, or `unknown`. */
  source: string;
  sourceCode: number;
  label: string;
  sampleRate: number;
  sampleCount: number;
  twoPhase: boolean;
  calculated: { ib: boolean | null; i0: boolean | null };
}

export interface AnalogTrace {
  readonly counts: Int16Array;
  /** Secondary amperes or volts in one count, and primary in one secondary. Null if the header's is invalid. */
  readonly step: number | null;
  readonly ratio: number | null;
}

export interface DigitalTrace {
  readonly point: string;
  readonly label: Label;
  readonly states: Uint8Array;
}

export interface Site {
  station: string | null;
  feeder: string | null;
}

/** An oscillogram as the relay holds it. */
export interface Recording {
  readonly header: RecordingHeader;
  readonly site: Site;
  readonly analog: Readonly<Record<RecordedChannel, AnalogTrace>>;
  readonly digital: readonly DigitalTrace[];
}

const imageFor = (device: Device, content: Content): RegisterImage =>
  imageOf(Buffer.from(content, 'hex'), device.bus.settings.timezone);

export function headerOf(device: Device, id: string, content: Content): RecordingHeader {
  const image = imageFor(device, content);
  const time = header.time.decode(image);
  const preTrigger = header.preTrigger.decode(image) ?? 0;
  const sourceCode = header.sourceCode.decode(image) ?? 0;
  const source = SOURCES.get(sourceCode);
  return {
    id,
    time,
    start: time && startOf(image, time, preTrigger),
    preTrigger,
    source: source?.point ?? 'unknown',
    sourceCode,
    label: (source ?? unknownCode(sourceCode)).label[device.bus.settings.language],
    sampleRate: SAMPLE_RATE,
    sampleCount: header.sampleCount.decode(image) ?? 0,
    twoPhase: header.twoPhase.decode(image) === true,
    calculated: decode(header.calculated, image),
  };
}

/** Counted back on the wall clock, so that the two times lie `preTrigger` apart in a COMTRADE file too. */
function startOf(image: RegisterImage, time: string, preTrigger: number): string | null {
  const wall = header.time.wallTime(image);
  const digits = (wall && digitsOf(wall)) ?? 0;
  return image.timezone.formatWallTime(wallTimeOf(digits - Math.round(1000 * preTrigger)), Date.parse(time));
}

/** @param samples as they came from the relay */
export function tracesOf(
  device: Device,
  content: Content,
  samples: Buffer,
): Pick<Recording, 'analog' | 'digital'> {
  const image = imageFor(device, content);
  const length = samples.length / SAMPLE_LENGTH;
  const analog = mapValues(header.scales.channels, ({ step, ratio }, name): AnalogTrace => {
    const offset = 2 + 2 * RECORDED_CHANNELS.indexOf(name);
    const counts = new Int16Array(length).map((_, at) => samples.readInt16BE(at * SAMPLE_LENGTH + offset));
    return { counts, step: figureIn(step, image), ratio: ratio.decode(image) };
  });
  const digital = DIGITAL_SIGNALS.map(({ point, label, offset, bit }): DigitalTrace => {
    const states = new Uint8Array(length);
    for (let at = 0; at < length; at++) states[at] = ((samples[at * SAMPLE_LENGTH + offset] ?? 0) >> bit) & 1;
    return { point, label, states };
  });
  return { analog, digital };
}
