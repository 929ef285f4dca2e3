import { scalerOf, type AnalogTrace, type Recording } from '../../src/waveform/recording';
import type { Language } from '../../src/support/label';
import { mapValues } from '../../src/support/tree';
import { fileNameOf } from '../../src/waveform/archive';
import type { Side } from '../../src/waveform/channels';
import { toComtrade } from '../../src/waveform/comtrade';
import type { OscillogramView, SignalView, TraceView } from './views';

/** Includes primary and secondary values and the files, because a second download could take minutes. */
export async function oscillogramView(recording: Recording, language: Language): Promise<OscillogramView> {
  const { header, site, analog, digital } = recording;
  const primary = await toComtrade(recording, { values: 'primary' });
  const secondary = await toComtrade(recording, { values: 'secondary' });
  return {
    ...header,
    ...site,
    analog: {
      primary: mapValues(analog, (trace) => traceView(trace, 'primary')),
      secondary: mapValues(analog, (trace) => traceView(trace, 'secondary')),
    },
    digital: digital.map(({ point, label, states }) => ({
      point,
      label: label[language],
      spans: spansOf(states),
    })),
    comtrade: {
      name: fileNameOf(recording),
      cfg: { primary: primary.cfg.toString(), secondary: secondary.cfg.toString() },
      dat: primary.dat.toString(),
    },
  };
}

function traceView(trace: AnalogTrace, side: Side): TraceView | null {
  const scale = scalerOf(trace, side);
  return scale && { samples: Array.from(trace.counts, scale), resolution: scale(1) };
}

function spansOf(states: Uint8Array): SignalView['spans'] {
  const spans: SignalView['spans'] = [];
  for (let from = states.indexOf(1); from >= 0;) {
    const end = states.indexOf(0, from);
    spans.push([from, end < 0 ? states.length : end]);
    from = end < 0 ? end : states.indexOf(1, end);
  }
  return spans;
}
