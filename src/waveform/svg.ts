import { roundTo } from '../support/format';
import { label, type Language } from '../support/label';
import { atOnce, type Steps } from '../support/steps';
import { CHANNELS, PHASE_KEYS, type Channel, type Side } from './channels';
import { peakOf, scalerOf, type DigitalTrace, type Recording } from './recording';
import { barsOf, element, extremesOf, roundStep, text, ticksOf } from './svg-parts';

export interface SvgOptions {
  /** Default: primary. */
  values?: Side;
  /** Default: en-US. */
  language?: Language;
  /** False for a page that names the place itself. The time and the side stay. Default: true. */
  hasTitle?: boolean;
}

const WIDTH = 1000;
const PLOT = { left: 160, right: 980, top: 58 };
const ROW = 18;
const COLOURS = { text: '#222', faint: '#666', grid: '#e4e4e4', frame: '#aaa' };
const RIGHT_ALIGNED = { 'text-anchor': 'end' };

export const WORDS = {
  primary: label('primary values', 'первичные значения'),
  secondary: label('secondary values', 'вторичные значения'),
  trigger: label('trigger', 't = 0'),
  time: label('Time from the trigger, ms', 'Время от начала отсчёта, мс'),
  noScale: label('scale unknown', 'масштаб неизвестен'),
  A: label('A', 'А'),
  V: label('V', 'В'),
};

interface Sheet {
  readonly values: Side;
  readonly language: Language;
  readonly recording: Recording;
  readonly xOf: (sample: number) => number;
}

const PANELS: readonly { channels: readonly [Channel, ...Channel[]]; height: number }[] = [
  { channels: PHASE_KEYS, height: 230 },
  { channels: ['i0'], height: 90 },
  { channels: ['u0'], height: 90 },
];
const SPACING = 14;
const AXIS_HEIGHT = 44;

/** A picture that stands alone: no script, no style sheet and no link. */
export function toSvg(recording: Recording, options: SvgOptions = {}): string {
  return atOnce(svgSteps(recording, options));
}

export function* svgSteps(
  recording: Recording,
  { values = 'primary', language = 'en-US', hasTitle = true }: SvgOptions,
): Steps<string> {
  const lastSample = Math.max(1, recording.header.sampleCount - 1);
  const xOf = (sample: number): number => PLOT.left + ((PLOT.right - PLOT.left) * sample) / lastSample;
  const sheet: Sheet = { recording, values, language, xOf };
  const parts: string[] = [];
  let y = PLOT.top;
  for (const { channels, height } of PANELS) {
    parts.push(yield* panel(sheet, channels, y, height));
    y += height + SPACING;
  }
  for (const trace of recording.digital.filter(({ states }) => states.includes(1))) {
    yield;
    parts.push(bar(sheet, trace, y));
    y += ROW;
  }
  const height = y + AXIS_HEIGHT;
  const font = { 'font-family': 'Arial, Helvetica, sans-serif', 'font-size': 12, fill: COLOURS.text };
  const frame = {
    xmlns: 'http://www.w3.org/2000/svg',
    viewBox: `0 0 ${WIDTH} ${height}`,
    width: WIDTH,
    height,
    style: 'max-width:100%;height:auto',
    role: 'img',
    ...font,
  };
  const paper = element('rect', { width: WIDTH, height, fill: '#fff' });
  return element(
    'svg',
    frame,
    [paper, heading(sheet, hasTitle), timeAxis(sheet, y), trigger(sheet, y), ...parts].join(''),
  );
}

function heading({ recording: { header, site }, values, language }: Sheet, hasTitle: boolean): string {
  const title = hasTitle ? [site.station, site.feeder, header.label].filter(Boolean).join(' · ') : '';
  const details = [header.time?.slice(0, 23).replace('T', ' '), WORDS[values][language]]
    .filter(Boolean)
    .join(' · ');
  return (
    text(16, 24, title, { 'font-size': 16, 'font-weight': 'bold' }) +
    text(PLOT.right, 24, details, { ...RIGHT_ALIGNED, fill: COLOURS.faint })
  );
}

function timeAxis({ recording: { header }, language, xOf }: Sheet, bottom: number): string {
  const from = -1000 * header.preTrigger;
  const span = (1000 * Math.max(1, header.sampleCount - 1)) / header.sampleRate;
  const centred = { 'text-anchor': 'middle', fill: COLOURS.faint };
  const ticks = ticksOf(from, from + span, roundStep(span / 12)).map((time) => {
    const x = roundTo(xOf(((time - from) / 1000) * header.sampleRate), 1);
    const line = element('path', { d: `M${x} ${PLOT.top}V${bottom + 4}`, stroke: COLOURS.grid });
    return line + text(x, bottom + 17, String(time), centred);
  });
  return ticks.join('') + text((PLOT.left + PLOT.right) / 2, bottom + 35, WORDS.time[language], centred);
}

function trigger({ recording: { header }, language, xOf }: Sheet, bottom: number): string {
  const x = roundTo(xOf(header.preTrigger * header.sampleRate), 1);
  if (x > PLOT.right) return '';
  return (
    element('path', {
      d: `M${x} ${PLOT.top - 6}V${bottom + 4}`,
      stroke: COLOURS.text,
      'stroke-dasharray': '5 3',
    }) + text(x, PLOT.top - 10, WORDS.trigger[language], { 'text-anchor': 'middle' })
  );
}

/** A channel is not enlarged beyond so many counts, or its noise would look like a signal. */
const LEAST_RANGE = 50;
const BAR_COLOURS: Readonly<Record<string, string>> = { pickup: '#ef8a00', trip: '#c62828' };
const OTHER_BARS = '#546e7a';

export function* panel(
  sheet: Sheet,
  channels: readonly [Channel, ...Channel[]],
  top: number,
  height: number,
): Steps<string> {
  const { recording, values, language, xOf } = sheet;
  const middle = top + height / 2;
  const parts = channels.map((channel, index) => {
    const { name, unit, colour } = CHANNELS[channel];
    const y = middle + 4 + ROW * (index - (channels.length - 1) / 2);
    return text(16, y, `${name}, ${WORDS[unit][language]}`, {
      fill: colour,
      'font-weight': 'bold',
      'font-size': 14,
    });
  });
  const box = { x: PLOT.left, y: top, width: PLOT.right - PLOT.left, height };
  parts.push(element('rect', { ...box, fill: 'none', stroke: COLOURS.frame }));
  const perCount = scalerOf(recording.analog[channels[0]], values)?.(1);
  if (perCount === undefined)
    return parts.join('') + text(PLOT.left + 8, middle + 4, WORDS.noScale[language]);

  const peaks = channels.map((channel) => peakOf(recording.analog[channel].counts));
  const range = 1.08 * perCount * Math.max(LEAST_RANGE, ...peaks);
  const yOf = (value: number): number => roundTo(middle - (value / range) * (height / 2), 1);
  for (const tick of ticksOf(-range, range, roundStep(range / (height / 50 + 0.7)))) {
    const stroke = tick === 0 ? COLOURS.frame : COLOURS.grid;
    parts.push(element('path', { d: `M${PLOT.left} ${yOf(tick)}H${PLOT.right}`, stroke }));
    parts.push(text(PLOT.left - 6, yOf(tick) + 4, String(tick), { ...RIGHT_ALIGNED, fill: COLOURS.faint }));
  }
  for (const channel of channels) {
    yield;
    const { counts } = recording.analog[channel];
    const points = extremesOf(counts, box.width).map(
      (at) => `${roundTo(xOf(at), 1)},${yOf(perCount * (counts[at] ?? 0))}`,
    );
    const pen = {
      fill: 'none',
      stroke: CHANNELS[channel].colour,
      'stroke-width': 1.2,
      'stroke-linejoin': 'round',
    };
    parts.push(element('polyline', { ...pen, points: points.join(' ') }));
  }
  return parts.join('');
}

function bar({ language, xOf }: Sheet, trace: DigitalTrace, top: number): string {
  const y = top + ROW / 2;
  const stretches = barsOf(trace.states, xOf).map(([from, to]) => `M${from} ${y}H${to}`);
  const stroke = BAR_COLOURS[trace.point.split('.')[0] ?? ''] ?? OTHER_BARS;
  return (
    text(PLOT.left - 6, y + 4, trace.label[language], RIGHT_ALIGNED) +
    element('path', { d: `M${PLOT.left} ${y}H${PLOT.right}`, stroke: COLOURS.frame }) +
    element('path', { d: stretches.join(''), stroke, 'stroke-width': 10 })
  );
}
