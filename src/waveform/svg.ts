import type { Recording } from './recording';
import { roundTo } from '../support/format';
import type { Language } from '../support/label';
import { atOnce, type Steps } from '../support/steps';
import { PHASE_KEYS, type Channel, type Side } from './channels';
import { element, roundStep, text, ticksOf } from './svg-parts';
import { COLOURS, PLOT, RIGHT_ALIGNED, ROW, WIDTH, WORDS, type Sheet } from './svg-sheet';
import { bar, panel } from './svg-traces';

export interface SvgOptions {
  /** Default: primary. */
  values?: Side;
  /** Default: en-US. */
  language?: Language;
  /** False for a page that names the place itself. The time and the side stay. Default: true. */
  hasTitle?: boolean;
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
