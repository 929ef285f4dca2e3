import { roundTo } from '../../../src/support/format';
import { CHANNEL_KEYS, CHANNELS, PHASE_KEYS } from '../../../src/waveform/channels';
import { element, svgElement } from '../common/dom';
import { formatValue, unitText } from '../common/format';
import { t } from '../common/text';
import { directed, measureAt, type Measurement, type Measurements } from './measure';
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
