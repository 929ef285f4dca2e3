import type { Language } from '../../support/label';
import { element, text } from '../../waveform/svg-parts';
import type { Layout } from '../layout';
import { bayShapes, frameShapes } from './drawing';
import { INCOMER_TEXT, LINE_HEIGHT, PADDING, planOf, SYMBOL_HEIGHT, type Place } from './plan';
import { words, type Shape } from './symbols';

/** A longer station goes on in the next row. */
const ROW_WIDTH = 1400;

function nameShapes({ bay, x, y, axis, nameLines }: Place): Shape[] {
  const [left, top, anchor] =
    bay.kind === 'incomer' ? [x + INCOMER_TEXT + PADDING, y, 'start'] : [axis, y + SYMBOL_HEIGHT, 'middle'];
  return nameLines.map((line, index) =>
    words(left, top + (index + 1) * LINE_HEIGHT, line, { 'text-anchor': anchor }),
  );
}

const markupOf = ({ tag, attributes, words: said }: Shape): string =>
  said === undefined ? element(tag, attributes) : text(0, 0, said, attributes);

/** A whole SVG document of the station with no state, dark on white. */
export function diagramSvg(layout: Layout, language: Language, rowWidth = ROW_WIDTH): string {
  const plan = planOf(layout, rowWidth);
  const { width, height } = plan;
  const bays = plan.places.map((place) => {
    const shapes = [...bayShapes(place, language), ...nameShapes(place)];
    return element('g', { 'data-bay': place.bay.name }, shapes.map(markupOf).join(''));
  });
  const page = { xmlns: 'http://www.w3.org/2000/svg', width, height, viewBox: `0 0 ${width} ${height}` };
  return element(
    'svg',
    { ...page, role: 'img', color: '#222', 'font-family': 'sans-serif' },
    [
      element('rect', { width, height, fill: '#fff' }),
      ...frameShapes(plan, language).map(markupOf),
      ...bays,
    ].join(''),
  );
}
