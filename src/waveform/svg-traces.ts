import type { DigitalTrace } from './recording';
import { roundTo } from '../support/format';
import type { Steps } from '../support/steps';
import { CHANNELS, type Channel } from './channels';
import { peakOf, scalerOf } from './scaling';
import { barsOf, element, extremesOf, roundStep, text, ticksOf } from './svg-parts';
import { COLOURS, PLOT, RIGHT_ALIGNED, ROW, WORDS, type Sheet } from './svg-sheet';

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

export function bar({ language, xOf }: Sheet, trace: DigitalTrace, top: number): string {
  const y = top + ROW / 2;
  const stretches = barsOf(trace.states, xOf).map(([from, to]) => `M${from} ${y}H${to}`);
  const stroke = BAR_COLOURS[trace.point.split('.')[0] ?? ''] ?? OTHER_BARS;
  return (
    text(PLOT.left - 6, y + 4, trace.label[language], RIGHT_ALIGNED) +
    element('path', { d: `M${PLOT.left} ${y}H${PLOT.right}`, stroke: COLOURS.frame }) +
    element('path', { d: stretches.join(''), stroke, 'stroke-width': 10 })
  );
}
