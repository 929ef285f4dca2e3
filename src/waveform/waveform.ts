import type { Recording, RecordingHeader, Site } from '../records/recording';
import { copyJson, mapValues } from '../support/tree';
import type { Channel, Side } from './channels';
import { scalerOf } from './scaling';
import { summarize, type Summary } from './summary';

/** A recording as plain JSON, in amperes and volts. */
export interface Waveform extends RecordingHeader, Site {
  values: Side;
  /** Primary to secondary. */
  ratios: Record<Channel, number | null>;
  summary: Summary;
  /** A channel whose scale the recording does not give is all null. */
  analog: Record<Channel, (number | null)[]>;
  digital: Record<string, (0 | 1)[]>;
}

export function waveformOf(recording: Recording, values: Side): Waveform {
  const { header, site, analog, digital } = recording;
  return {
    ...copyJson(header),
    ...site,
    values,
    ratios: mapValues(analog, (trace) => trace.ratio),
    summary: summarize(recording, values),
    analog: mapValues(analog, (trace) =>
      toArray<number | null>(trace.counts, scalerOf(trace, values) ?? (() => null)),
    ),
    digital: Object.fromEntries(
      digital.map(({ point, states }) => [point, toArray(states, (state) => (state ? 1 : 0))]),
    ),
  };
}

/** Several times faster than `Array.from`, which counts at two million values. */
function toArray<T>(samples: ArrayLike<number>, convert: (sample: number) => T): T[] {
  const values = new Array<T>(samples.length);
  for (let index = 0; index < samples.length; index++) values[index] = convert(samples[index] ?? 0);
  return values;
}
