import type { PointRow } from '../../../src/live/point-rows';
import { element } from './dom';
import { formatValue } from './format';
import { t, textOr } from './text';

type Update = (point: PointRow) => void;

export function valueRow(label: string, value = ''): JQuery {
  return element('div', 'substation-row').append(
    element('span', 'substation-row-label', label),
    element('span', 'substation-row-value', value),
  );
}

export function section(title: string, isOpen: boolean): JQuery {
  return element('details', 'substation-section')
    .prop('open', isOpen)
    .append(element('summary', '', title));
}

/** A device's values in groups: numbers in rows, flags as lamps. New values leave the layout as the user has it. */
export class PointsView {
  readonly view = element('div', 'substation-points');
  #layout = '';
  #updates: Update[] = [];

  show(points: readonly PointRow[]): void {
    const layout = JSON.stringify(points.map(({ path, label, isFlag }) => [path, label, isFlag]));
    if (layout !== this.#layout) this.#build(points);
    this.#layout = layout;
    points.forEach((point, index) => this.#updates[index]?.(point));
  }

  #build(points: readonly PointRow[]): void {
    const groups = new Map<string, JQuery>();
    this.view.empty();
    this.#updates = points.map((point) => {
      const name = point.group || 'general';
      let group = groups.get(name);
      if (!group) {
        groups.set(name, (group = element('div', 'substation-group')));
        this.view.append(section(textOr(`groups.${name}`, name), true).append(group));
      }
      const [row, update] = point.isFlag ? lampFor(point) : rowFor(point);
      group.append(row.attr({ title: point.path, 'data-path': point.path }));
      return update;
    });
  }
}

function rowFor({ label }: PointRow): [JQuery, Update] {
  const row = valueRow(label);
  const cell = row.children().last();
  return [
    row,
    ({ value, unit, detail, severity }) => {
      const text = detail ?? formatValue(value, unit);
      if (cell.text() !== text) cell.text(text);
      row.attr('data-severity', severity ?? null);
    },
  ];
}

function lampFor({ label }: PointRow): [JQuery, Update] {
  const lamp = element('span', 'substation-lamp').attr('role', 'img');
  const row = element('div', 'substation-flag').append(lamp, element('span', '', label));
  return [
    row,
    ({ value, severity }) => {
      lamp.attr('aria-label', value === null ? t('unknown') : formatValue(value));
      row.attr({ 'data-value': JSON.stringify(value), 'data-severity': severity ?? null });
    },
  ];
}
