import type { Value } from '../../../src/models/table/fields';
import { hex } from '../../../src/support/format';
import { element } from '../common/dom';
import { formatValue } from '../common/format';

/** A table of text and elements. */
export function grid(
  className: string,
  headings: readonly (string | JQuery)[],
  rows: readonly JQuery[],
): JQuery {
  const head = element('thead').append(gridRow(headings, 'th'));
  return element('table', `substation-grid ${className}`).append(head, element('tbody').append([...rows]));
}

export function gridRow(cells: readonly (string | JQuery)[], tag = 'td'): JQuery {
  return element('tr').append(
    cells.map((cell) => (typeof cell === 'string' ? element(tag, '', cell) : element(tag).append(cell))),
  );
}

export function wordsText(words: readonly number[]): string {
  return words.map((word) => hex(word, 4)).join(' ');
}

/** A unit is the user's own text here, so it is not translated. */
export function valueText(value: Value | null, unit: string | undefined): string {
  return typeof value === 'number' && unit !== undefined ? `${value} ${unit}` : formatValue(value);
}
