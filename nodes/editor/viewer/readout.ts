import { roundTo } from '../../../src/support/format';
import { mapValues } from '../../../src/support/tree';
import { CHANNEL_KEYS, CHANNELS, PHASE_KEYS, type Channel } from '../../../src/waveform/channels';
import { phasor, rms, rotated, symmetricalComponents, type Phasor } from '../../../src/waveform/phasors';
import { element, svgElement } from '../common/dom';
import { formatValue, unitText } from '../common/format';
import { t } from '../common/text';
import { channelName } from './plots';
import { CURSORS, type CursorIndex, type ViewState } from './view-state';

const milliseconds = (time: number): string => formatValue(roundTo(time, 1), 'ms');

/** The time between the cursors, and what each of them measures. */
export function readoutFor(state: ViewState): JQuery {
  const view = element('div', 'substation-readout');
  const show = (): void => {
    const [first, second] = state.cursors;
    const between = milliseconds(state.timeOf(second) - state.timeOf(first));
    const interval = element('div', 'substation-interval', t('viewer.between')).append(
      element('strong', '', between),
    );
    view.empty().append(interval, ...CURSORS.map((index) => cardFor(state, index)));
  };
  state.changed.listen((what) => {
    if (what !== 'window') show();
  });
  show();
  return view;
}

function cardFor(state: ViewState, index: CursorIndex): JQuery {
  const at = state.cursors[index];
  const measured = measureAt(state, at);
  const headings = ['sample', 'rms', 'phasor', 'angle'].map((column) =>
    element('th', 'substation-number', t(`viewer.columns.${column}`)).attr(
      'title',
      t(`viewer.meanings.${column}`),
    ),
  );
  const rows = [
    ...CHANNEL_KEYS.map((channel) =>
      rowFor(channelName(channel), CHANNELS[channel].unit, measured[channel]).attr('data-channel', channel),
    ),
    ...(['i1', 'i2'] as const).map((sequence) =>
      rowFor(element('span', 'substation-channel', sequence.toUpperCase()), 'A', measured[sequence]),
    ),
  ];
  const title = `${t('viewer.cursor', { number: index + 1 })}: ${milliseconds(state.timeOf(at))}`;
  return element('div', 'substation-card').append(
    element('strong', '', title),
    element('table', 'substation-table').append(element('tr').append(element('th'), ...headings), ...rows),
    diagramOf(measured),
  );
}

function rowFor(name: JQuery, unit: string, measured: Measurement | null): JQuery {
  const decimals = Math.max(0, Math.ceil(-Math.log10(measured?.resolution || 1) - 1e-9));
  const figures = [measured?.sample, measured?.rms, measured?.phasor?.magnitude].map((value) =>
    value === undefined ? '—' : roundTo(value, decimals).toFixed(decimals),
  );
  const angle = directed(measured)?.angle;
  const cells = [...figures, formatValue(angle === undefined ? null : roundTo(angle, 0), '°')];
  return element('tr').append(
    element('td').append(name, element('small', '', unitText(unit))),
    ...cells.map((text) => element('td', 'substation-number', text)),
  );
}

/** The phases are to one scale. 3I0 and 3U0, dashed, show only their direction. */
function diagramOf(measured: Measurements): Element {
  const longest = Math.max(...PHASE_KEYS.map((channel) => directed(measured[channel])?.magnitude ?? 0));
  const diagram = svgElement('svg', {
    class: 'substation-phasors',
    viewBox: '-52 -52 104 104',
    role: 'img',
    'aria-label': t('viewer.diagram'),
  });
  diagram.append(svgElement('circle', { r: 50 }), svgElement('path', { d: 'M-50 0H50M0-50V50' }));
  for (const channel of CHANNEL_KEYS) {
    const phasor = directed(measured[channel]);
    if (!phasor) continue;
    const isPhase = CHANNELS[channel].phase !== 'N';
    const length = isPhase ? (49 * phasor.magnitude) / longest : 36;
    const head = Math.min(6, length / 2);
    const arrow = svgElement('g', {
      transform: `rotate(${-phasor.angle})`,
      style: `--channel: ${CHANNELS[channel].colour}`,
    });
    arrow.append(
      svgElement('path', { d: `M0 0H${length}`, 'stroke-dasharray': isPhase ? 'none' : '3 3' }),
      svgElement('path', { d: `M${length - head} ${-head / 2}L${length} 0l${-head} ${head / 2}` }),
    );
    diagram.append(arrow);
  }
  return diagram;
}

/** Below this many counts, an angle is noise. */
const LEAST_COUNTS_FOR_ANGLE = 3;

interface Measurement {
  /** The value of one count. */
  readonly resolution: number;
  readonly sample?: number;
  /** These two are absent until a whole cycle has been recorded. */
  readonly rms?: number;
  readonly phasor?: Phasor;
}

type Measurements = Record<Channel | 'i1' | 'i2', Measurement | null>;

/** At a sample, and over the cycle that ends with it, as a relay would see it then. Angles are from Ia, as in a summary. */
function measureAt({ recording, side, samplesPerCycle }: ViewState, at: number): Measurements {
  const from = at + 1 - samplesPerCycle;
  const measured = mapValues(recording.analog[side], (trace): Measurement | null => {
    if (!trace) return null;
    const { samples, resolution } = trace;
    const instant = { resolution, sample: samples[at] };
    if (from < 0) return instant;
    return {
      ...instant,
      rms: rms(samples, from, samplesPerCycle),
      phasor: phasor(samples, from, samplesPerCycle),
    };
  });
  const reference = CHANNEL_KEYS.map((channel) => directed(measured[channel])).find(Boolean)?.angle ?? 0;
  const channels = mapValues(measured, (one) =>
    one?.phasor ? { ...one, phasor: rotated(one.phasor, -reference) } : one,
  );
  const { ia, ib, ic } = channels;
  if (!ia?.phasor || !ib?.phasor || !ic?.phasor) return { ...channels, i1: null, i2: null };
  const { positive, negative } = symmetricalComponents(ia.phasor, ib.phasor, ic.phasor);
  return {
    ...channels,
    i1: { resolution: ia.resolution, phasor: positive },
    i2: { resolution: ia.resolution, phasor: negative },
  };
}

/** The phasor, if it is large enough to have a direction. */
function directed(measurement: Measurement | null): Phasor | undefined {
  const found = measurement?.phasor;
  return found && found.magnitude >= LEAST_COUNTS_FOR_ANGLE * measurement.resolution ? found : undefined;
}
