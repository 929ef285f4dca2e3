import type { LiveValues } from '../../admin/views';
import { buttonGroup, element, iconButton, smallButton } from '../common/dom';
import { wallClock } from '../common/format';
import { failure, note, waiting } from '../common/notices';
import { PointsView } from '../common/points-view';
import { keepAsking, onShownOrHidden } from '../common/task';
import { t } from '../common/text';
import { ageText, isOld } from './age';
import { journalsPane } from './journals-pane';
import { openLargeDialog } from './large-dialog';
import { oscillogramsPane } from './oscillograms-pane';
import { reportsPane } from './reports-pane';
import { SettingsPane } from './settings-pane';
import { factsOf, namesOf, routeOf, titleOf, type UnitRef } from './unit-ref';

/** The lower part of the sidebar: all about one unit. */
export class UnitDetails {
  readonly view = element('div', 'substation-details-place');
  readonly #title = element('span', 'substation-grow');
  #unit: UnitRef | undefined;

  show(unit: UnitRef): void {
    const known = this.#unit && routeOf(this.#unit) === routeOf(unit) ? this.#unit : undefined;
    // The panes hold this object, and a deploy may rename the unit.
    this.#unit = Object.assign(known ?? {}, unit);
    const [name, ...rest] = namesOf(unit);
    this.#title
      .empty()
      .attr('title', titleOf(unit))
      .append(element('strong', '', name), element('small', '', rest.join(' · ')));
    if (known) return;

    const details = element('div', 'substation-details');
    const reveal = iconButton('search', t('sidebar.reveal'), () => RED.view.reveal(this.#unit?.nodeId ?? ''));
    const enlarge = iconButton('expand', t('sidebar.enlarge'), () => this.#enlarge(details)).addClass(
      'substation-enlarge',
    );
    const header = element('div', 'substation-details-header').append(
      this.#title.detach(),
      smallButton(reveal),
      smallButton(enlarge),
    );
    this.view.empty().append(header, details.append(tabsFor(this.#unit)));
  }

  #enlarge(details: JQuery): void {
    const parts = this.#title
      .children()
      .toArray()
      .map((part) => part.textContent);
    openLargeDialog(details, {
      title: parts.filter(Boolean).join(' · '),
      width: 1280,
      onClose: () => {
        if (this.view.has('.substation-details').length === 0) this.view.append(details);
      },
    });
    details.find('.substation-tabs .selected').trigger('focus');
  }
}

/** A pane is made when it is first chosen, and is kept while the unit stays selected. */
function tabsFor(unit: UnitRef): JQuery[] {
  const { journals = [], hasOscillograph } = factsOf(unit);
  const makers = new Map<string, () => JQuery>([
    ['values', () => valuesPane(unit)],
    ['settings', () => new SettingsPane(unit).view],
  ]);
  if (journals.length > 0) makers.set('journals', () => journalsPane(unit, journals));
  if (hasOscillograph) makers.set('oscillograms', () => oscillogramsPane(unit));
  makers.set('reports', () => reportsPane(unit));

  const body = element('div', 'substation-panes');
  const panes = new Map<string, JQuery | undefined>();
  const tabs = buttonGroup(
    [...makers.keys()],
    (name) => t(`sidebar.tabs.${name}`),
    (name) => {
      body.children().hide();
      if (!panes.has(name)) panes.set(name, makers.get(name)?.().appendTo(body));
      panes.get(name)?.show();
    },
  );
  return [element('div', 'substation-tabs').append(tabs), body];
}

/** The values of the unit's last poll. If that poll failed, no old values are shown. */
function valuesPane(unit: UnitRef): JQuery {
  const [status, values] = [element('div', 'substation-padded'), new PointsView()];
  const pane = element('div', 'substation-pane substation-values').append(status, values.view);
  const showInstead = (reason: JQuery): void => {
    status.empty().append(reason);
    values.view.hide();
  };
  const show = ({ timestamp, age = 0, error, points }: LiveValues): void => {
    if (timestamp === null) {
      showInstead(error ? failure(error) : note(t('values.none')));
      return;
    }
    const stamp = t(isOld(age) ? 'values.old' : 'values.polledAt', {
      time: wallClock(timestamp),
      age: ageText(age),
    });
    status.empty().append(note(stamp, 'clock-o')).toggleClass('substation-doubtful', isOld(age));
    values.view.toggleClass('substation-old', isOld(age));
    values.show(points);
    values.view.show();
  };
  const refresh = keepAsking(pane, routeOf(unit), show, (error) => showInstead(failure(error)));
  refresh();
  onShownOrHidden(pane, (isShown) => (isShown ? refresh() : showInstead(waiting(t('test.waiting')))));
  return pane;
}
