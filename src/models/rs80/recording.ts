import type { Oscillograph, Traces } from '../../device/oscillograph';
import { decode } from '../../registers/description';
import { figureIn } from '../../registers/field';
import type { RegisterImage } from '../../registers/image';
import type { Language } from '../../support/label';
import { digitsOf, wallTimeOf } from '../../support/time-zone';
import { mapInSteps, type Steps } from '../../support/steps';
import { mapValues } from '../../support/tree';
import type { AnalogTrace, DigitalTrace } from '../../waveform/recording';
import { unknownCode } from '../rs-family/journal';
import { site } from './names';
import {
  DIGITAL_SIGNALS,
  header,
  SAMPLE_LENGTH,
  SAMPLE_RATE,
  SAMPLES_PER_FRAME,
  samplesIn,
  samplesRequest,
  slots,
  SOURCES,
} from './oscillograph';
import { RECORDED_CHANNELS } from './recorded-values';

export const oscillograph: Oscillograph = {
  ...{ slots, site, sampleLength: SAMPLE_LENGTH, samplesPerFrame: SAMPLES_PER_FRAME },
  ...{ samplesRequest, samplesIn, headerOf, tracesOf },
};

function headerOf(image: RegisterImage, language: Language) {
  const time = header.time.decode(image);
  const preTrigger = header.preTrigger.decode(image) ?? 0;
  const sourceCode = header.sourceCode.decode(image) ?? 0;
  const source = SOURCES.get(sourceCode);
  return {
    time,
    start: time && startOf(image, time, preTrigger),
    preTrigger,
    source: source?.point ?? 'unknown',
    sourceCode,
    label: (source ?? unknownCode(sourceCode)).label[language],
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

function* tracesOf(image: RegisterImage, samples: Buffer): Steps<Traces> {
  const length = samples.length / SAMPLE_LENGTH;
  const view = new DataView(samples.buffer, samples.byteOffset, samples.length);
  const analog = mapValues(header.scales.channels, ({ step, ratio }, name): AnalogTrace => {
    const offset = 2 + 2 * RECORDED_CHANNELS.indexOf(name);
    const counts = new Int16Array(length);
    for (let at = 0; at < length; at++) counts[at] = view.getInt16(at * SAMPLE_LENGTH + offset);
    return { counts, step: figureIn(step, image), ratio: ratio.decode(image) };
  });
  const digital = yield* mapInSteps(DIGITAL_SIGNALS, ({ point, label, offset, bit }): DigitalTrace => {
    const states = new Uint8Array(length);
    for (let at = 0; at < length; at++) states[at] = ((samples[at * SAMPLE_LENGTH + offset] ?? 0) >> bit) & 1;
    return { point, label, states };
  });
  return { recorder: 'RS80', analog, digital };
}
