import { scalerOf, type FeederNames, type Recording, type RecordingHeader } from './recording';
import { atOnce, type Steps } from '../support/steps';
import { copyJson, mapValues } from '../support/tree';
import { CHANNEL_KEYS, type Channel, type Side } from './channels';
import { summarize, type Summary } from './summary';

const SAMPLES_AT_A_TIME = 16_384;

/** A recording as plain JSON, in amperes and volts. */
export interface Waveform extends RecordingHeader, FeederNames {
  values: Side;
  /** Primary to secondary. */
  ratios: Record<Channel, number | null>;
  summary: Summary;
  /** A channel whose scale the recording does not give is all null. */
  analog: Record<Channel, (number | null)[]>;
  digital: Record<string, (0 | 1)[]>;
}

export function waveformOf(recording: Recording, values: Side): Waveform {
  return atOnce(waveformSteps(recording, values));
}

export function* waveformSteps(recording: Recording, values: Side): Steps<Waveform> {
  const { header, site, analog, digital } = recording;
  const waveform: Waveform = {
    ...copyJson(header),
    ...site,
    values,
    ratios: mapValues(analog, (trace) => trace.ratio),
    summary: yield* summarize(recording, values),
    analog: mapValues(analog, () => []),
    digital: {},
  };
  for (const channel of CHANNEL_KEYS) {
    const trace = analog[channel];
    waveform.analog[channel] = yield* toArray<number | null>(
      trace.counts,
      scalerOf(trace, values) ?? (() => null),
    );
  }
  for (const { point, states } of digital) {
    waveform.digital[point] = yield* toArray(states, (state) => (state ? 1 : 0));
  }
  return waveform;
}

/** Several times faster than `Array.from`, which counts at two million values. */
function* toArray<T>(samples: ArrayLike<number>, convert: (sample: number) => T): Steps<T[]> {
  const values = new Array<T>(samples.length);
  for (let from = 0; from < samples.length; from += SAMPLES_AT_A_TIME) {
    yield;
    const end = Math.min(from + SAMPLES_AT_A_TIME, samples.length);
    for (let index = from; index < end; index++) values[index] = convert(samples[index] ?? 0);
  }
  return values;
}
