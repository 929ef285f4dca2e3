import type { FoundUnit } from '../../../src/diagnostics/scan';
import { button, element } from '../common/dom';
import { controlOf } from '../common/form-values';
import { deviceRuns } from '../common/line-devices';
import type { EditorNode } from '../common/red';
import { t } from '../common/text';
import { isRelay } from '../station/members';
import { hasDashboard } from './add-dashboard';
import { fetchExample } from './example';
import { addNodes, homeOf, nodeFor, nodesAt } from './add-nodes';
import { nameOfStation, stationFor, type StationOffer } from './add-station';
import type { FlowItem } from './draft';
import { alarmListFor, isInSubflow } from './wire-up';

const checkbox = (): JQuery => element('input').attr('type', 'checkbox');
const row = (...parts: JQuery[]): JQuery => element('label', 'substation-found-unit').append(parts);

/** The units that a scan has found so far. They can be added to the flow before it ends. */
export class FoundList {
  readonly view = element('div', 'substation-found').hide();
  readonly #bus: EditorNode;
  readonly #otherBuses: () => readonly EditorNode[];
  readonly #rows = element('div');
  readonly #add = button('plus', t('scan.add'), () => {
    this.#isAskedFor = true;
    $('#node-config-dialog-ok').trigger('click');
  }).addClass('primary substation-add-button');
  readonly #boxes = new Map<FoundUnit, JQuery>();
  readonly #alarms = checkbox().prop('checked', true);
  readonly #dashboard = checkbox().prop('disabled', true);
  readonly #station = checkbox().on('input', () => void (this.#isStationChosen = true));
  readonly #stationRow = row(this.#station, element('span'), element('small'));
  /** Whether the user has ticked or unticked its box. */
  #isStationChosen = false;
  #isAskedFor = false;
  #example: FlowItem[] | undefined;

  /** @param otherBuses those that lead to the same line */
  constructor(bus: EditorNode, otherBuses: () => readonly EditorNode[]) {
    this.#bus = bus;
    this.#otherBuses = otherBuses;
    const list = alarmListFor(homeOf(bus));
    const alarms = list ? t('scan.knownAlarms') : t('scan.alarms');
    const remark = element('small', '', hasDashboard() ? '' : t('scan.noDashboard'));
    if (hasDashboard() && list && isInSubflow(list)) remark.text(t('scan.listInSubflow'));
    const footer = element('div', 'substation-found-footer').append(
      row(this.#alarms, element('span', '', alarms)),
      row(this.#dashboard, element('span', '', t('scan.dashboard')), remark),
      this.#stationRow,
      this.#add,
    );
    this.view.append(this.#rows, footer).on('change', () => this.#updateButton());
    controlOf(bus, 'station').on('change', () => this.#updateButton());
    // The dashboard shows the alarm list, so it needs one.
    this.#dashboard.on('change', () => this.#dashboard.is(':checked') && this.#alarms.prop('checked', true));
    this.#alarms.on('change', () => this.#alarms.is(':checked') || this.#dashboard.prop('checked', false));
    if (!hasDashboard()) return;
    fetchExample().then(
      (example) => {
        this.#example = example;
        this.#dashboard.prop({ disabled: false, checked: this.#alarms.is(':checked') });
        this.#updateButton();
      },
      () => remark.text(t('scan.noExample')),
    );
  }

  /** Takes all that is found so far, and gives whether any of it is new. */
  show(found: readonly FoundUnit[]): boolean {
    const fresh = found.slice(this.#boxes.size);
    for (const unit of fresh) this.#rows.append(this.#rowFor(unit));
    this.view.toggle(found.length > 0);
    this.#updateButton();
    return fresh.length > 0;
  }

  addChosen(): void {
    const units = this.#chosen;
    const dashboard = this.#dashboard.is(':checked') ? this.#example : undefined;
    const station = this.#station.is(':checked') ? this.#stationOffer : undefined;
    const choice = { units, known: this.#known, hasAlarms: this.#alarms.is(':checked'), dashboard, station };
    if (units.length > 0 || this.#isAskedFor) addNodes(this.#bus, choice);
  }

  get #known(): EditorNode[] {
    return [...this.#boxes].flatMap(([unit, box]) =>
      box.is(':checked') ? [] : (nodeFor([this.#bus], unit) ?? []),
    );
  }

  get #chosen(): FoundUnit[] {
    return [...this.#boxes].filter(([, box]) => box.is(':checked')).map(([unit]) => unit);
  }

  #rowFor(found: FoundUnit): JQuery {
    const isKnown = found.model !== 'unknown';
    const others = this.#otherBuses();
    const isInFlow = nodeFor([this.#bus, ...others], found) !== undefined;
    const [wrong] = nodesAt([this.#bus, ...others], found);
    const advice = wrong ? t('scan.wrongNode', { node: wrong._def.label.call(wrong) }) : '';
    // A node on a second bus would make a second master.
    const box = checkbox().prop('checked', isKnown && !isInFlow && others.length === 0);
    this.#boxes.set(found, box);
    return row(
      box,
      element('span', 'substation-address', `#${found.unit}`),
      element('span', '', isKnown ? t(`choices.model.${found.model}`) : t('scan.unknown')),
      element('b', '', found.name),
      element('small', '', isInFlow ? t('scan.inFlow') : isKnown ? advice : t('scan.needsTable')),
    );
  }

  /** A new station needs a relay to begin its sheet with. */
  get #stationOffer(): StationOffer | undefined {
    const offer = stationFor(this.#bus);
    const types = [...this.#chosen.map(({ model }) => model), ...this.#known.map(({ type }) => type)];
    return offer?.station || offer?.isUndecided || types.some(isRelay) ? offer : undefined;
  }

  /** A station comes with the dashboard, but changes what running nodes do only if the user ticks it. */
  #updateStation(): void {
    const offer = this.#stationOffer;
    const { station, isNamed = false, isUndecided = false } = offer ?? {};
    const changesNodes = !isNamed && deviceRuns().some(({ valueOf }) => valueOf('bus') === this.#bus.id);
    const isUsual = isNamed || (!changesNodes && this.#dashboard.is(':checked'));
    const isWanted = this.#isStationChosen ? this.#station.is(':checked') : isUsual;
    this.#station.prop({ disabled: isUndecided, checked: !!offer && !isUndecided && isWanted });
    const caption = station
      ? t('scan.knownStation', { station: nameOfStation(station) })
      : t('scan.newStation');
    const remark = isUndecided ? t('scan.whichStation') : changesNodes ? t('scan.switchesOn') : '';
    this.#stationRow.toggle(!!offer).children('span').text(caption).next().text(remark);
  }

  #updateButton(): void {
    this.#updateStation();
    // Dashboard may have been installed since the devices were added.
    const addsMore = this.#dashboard.add(this.#station).is(':checked') && this.#known.length > 0;
    this.#add.prop('disabled', this.#chosen.length === 0 && !addsMore);
  }
}
