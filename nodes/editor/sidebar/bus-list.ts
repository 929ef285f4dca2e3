import { megabytes } from '../../../src/support/format';
import type { BusSummary, UnitSummary } from '../../admin/views';
import { shownBrief, shownMessage } from '../common/dialog-words';
import { element, icon, iconButton, smallButton } from '../common/dom';
import { lineButton } from '../common/line-use';
import { note, progressBar } from '../common/notices';
import { language, t } from '../common/text';
import { ageText, isOld } from './age';
import { openStationReport } from './print-dialog';
import { modelTitle, routeOf, type UnitRef } from './unit-ref';

type Update = (bus: BusSummary) => void;

/** The deployed buses with their units. New figures leave the focus and the scrolling as they are. */
export class BusList {
  readonly view = element('div', 'substation-buses');
  readonly #onSelect: (unit: UnitRef) => void;
  #layout = '';
  #updates: Update[] = [];
  #selected: UnitRef | undefined;

  constructor(onSelect: (unit: UnitRef) => void) {
    this.#onSelect = onSelect;
  }

  show(buses: readonly BusSummary[]): void {
    const units = buses.flatMap((bus) => bus.units.map((unit) => refOf(bus, unit)));
    const stations = [
      ...new Map(buses.flatMap(({ station }) => (station ? [[station.id, station.name]] : []))),
    ];
    const layout = JSON.stringify([
      buses.map(({ id, name, line }) => [id, name, line?.name]),
      units,
      stations,
    ]);
    if (layout !== this.#layout) {
      this.view
        .empty()
        .append(buses.length > 0 ? [] : note(t('sidebar.empty')).addClass('substation-padded'))
        .append(stations.map(([id, name]) => stationRow(id, name)));
      this.#updates = buses.map((bus) => this.#addBus(bus));
      // During a deploy the list of buses is briefly empty. That should not close what the user is viewing.
      const selected = this.#selectedAmong(units) ?? units[0];
      if (selected) this.#select(selected);
    }
    this.#layout = layout;
    buses.forEach((bus, index) => this.#updates[index]?.(bus));
    this.view.show();
  }

  /** A deploy may have given its node another address or bus. */
  #selectedAmong(units: readonly UnitRef[]): UnitRef | undefined {
    const selected = this.#selected;
    if (!selected) return undefined;
    return (
      units.find((unit) => routeOf(unit) === routeOf(selected)) ??
      units.find(({ nodeId }) => nodeId === selected.nodeId)
    );
  }

  #select(unit: UnitRef): void {
    this.#selected = unit;
    for (const row of this.view.find('.substation-unit'))
      row.setAttribute('aria-current', String(row.dataset.route === routeOf(unit)));
    this.#onSelect(unit);
  }

  #addBus(bus: BusSummary): Update {
    const place = placeOf(bus);
    const [bar, figure, traffic, trouble] = [
      progressBar(),
      element('span', 'substation-load'),
      element('div', 'substation-bus-traffic').attr('title', t('sidebar.trafficCounted')),
      element('div', 'substation-bus-trouble'),
    ];
    const edit = iconButton('pencil', t('sidebar.editBus'), () =>
      RED.editor.editConfig('', 'substation-bus', bus.id),
    );
    const header = element('div', 'substation-bus').append(
      icon('sitemap'),
      element('span', 'substation-grow')
        .attr('title', place)
        .append(
          element('strong', '', bus.name || place || t('title')),
          element('small', '', bus.name && place),
        ),
      bar.view,
      figure,
      smallButton(edit),
    );
    this.view.append(header, traffic, trouble);
    const units = bus.units.map((unit) => this.#addUnit(refOf(bus, unit)));
    return ({ line, error, units: summaries }) => {
      const { load = 0, demand = 0 } = line ?? {};
      // A bus inside a subflow runs under another id, and one that was deleted runs until the next deploy.
      edit.prop('disabled', !RED.nodes.node(bus.id));
      bar.show(load, 100);
      figure
        .text(`${Math.round(load)}%`)
        .add(bar.view)
        .attr('title', t('sidebar.load', { load, demand }));
      traffic.text(trafficText(line));
      header.toggleClass('substation-overloaded', demand > 100);
      const overload = demand > 100 ? t('sidebar.overloaded', { demand: Math.round(demand) }) : '';
      trouble
        .text(error ? shownBrief(error.brief) : overload)
        .attr('title', error ? shownMessage(error.text) : null);
      summaries.forEach((summary, index) => units[index]?.(summary));
    };
  }

  #addUnit(unit: UnitRef): (summary: UnitSummary) => void {
    const [lamp, status] = [
      element('span', 'substation-lamp').attr('role', 'img'),
      element('span', 'substation-headline'),
    ];
    const row = element('button', 'substation-unit')
      .attr({ type: 'button', 'data-route': routeOf(unit) })
      .append(
        lamp,
        element('span', 'substation-address', `#${unit.unit}`),
        element('span', 'substation-grow', unit.name || modelTitle(unit)),
        status,
      )
      .on('click', () => this.#select(unit))
      .appendTo(this.view);
    return ({ state, headline, age = 0 }) => {
      const severity = state === 'failed' ? 'alarm' : state;
      const isCurrent = state !== 'failed' && state !== 'idle' && !isOld(age);
      const text = [isOld(age) && ageText(age), headline || t(`sidebar.states.${state}`)]
        .filter(Boolean)
        .join(': ');
      row.attr({ 'data-value': String(isCurrent), 'data-severity': severity });
      lamp.attr('aria-label', t(`sidebar.states.${state}`));
      status.text(text).attr('title', text);
    };
  }
}

function stationRow(id: string, name: string): JQuery {
  const report = lineButton('list-alt', t('reports.station'), () => openStationReport(id));
  return element('div', 'substation-station-row').append(
    icon('building-o'),
    element('strong', 'substation-grow', name || t('reports.unnamedStation')).attr('title', name),
    smallButton(report),
  );
}

function trafficText(line: BusSummary['line']): string {
  if (!line?.bytesPerMonth || !line.bytesPerMonthWithHeaders) return '';
  const [frames, total] = [line.bytesPerMonth, line.bytesPerMonthWithHeaders].map((bytes) =>
    megabytes(bytes).toLocaleString(language()),
  );
  return t('sidebar.traffic', { frames, total });
}

const placeOf = ({ line }: BusSummary): string =>
  line?.transport === 'simulator' ? t('choices.transport.simulator') : (line?.name ?? '');

function refOf(bus: BusSummary, { model, unit, name, nodeId, table }: UnitSummary): UnitRef {
  return { bus: bus.id, busName: bus.name || placeOf(bus), model, unit, name, nodeId, table };
}
