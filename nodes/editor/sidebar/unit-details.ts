import { JOURNALS_OF, type JournalName } from '../../../src/records/settings';
import { buttonGroup, element, iconButton, smallButton } from '../common/dom';
import { t } from '../common/text';
import { journalsPane } from './journals-pane';
import { oscillogramsPane } from './oscillograms-pane';
import { settingsPane } from './settings-pane';
import { modelTitle, routeOf, type UnitRef } from './unit-ref';
import { valuesPane } from './values-pane';

/** The lower part of the sidebar: all about one unit. */
export class UnitDetails {
  readonly view = element('div', 'substation-details-place');
  readonly #title = element('span', 'substation-grow');
  #unit: UnitRef | undefined;

  show(unit: UnitRef): void {
    const isSame = this.#unit !== undefined && routeOf(this.#unit) === routeOf(unit);
    this.#unit = unit;
    const address = `${modelTitle(unit)} #${unit.unit}`;
    this.#title
      .empty()
      .append(element('strong', '', unit.name || address), element('small', '', unit.name && address));
    if (isSame) return;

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
    this.view.empty().append(header, details.append(tabsFor(unit)));
  }

  #enlarge(details: JQuery): void {
    const frame = element('div', 'substation-enlarged').append(details);
    frame.dialog({
      title: this.#title
        .children()
        .toArray()
        .map((part) => part.textContent)
        .filter(Boolean)
        .join(' · '),
      modal: true,
      width: Math.min(1280, innerWidth - 40),
      height: innerHeight - 60,
      classes: {
        'ui-dialog': 'red-ui-editor-dialog',
        'ui-dialog-titlebar-close': 'hide',
        'ui-widget-overlay': 'red-ui-editor-dialog',
      },
      buttons: [{ text: RED._('common.label.close'), class: 'primary', click: () => frame.dialog('close') }],
      open: () => void details.find('.substation-tabs .selected').trigger('focus'),
      close: () => {
        if (this.view.has('.substation-details').length === 0) this.view.append(details);
        frame.dialog('destroy').remove();
      },
    });
  }
}

/** A pane is made when it is first chosen, and keeps what it has read while the unit stays selected. */
function tabsFor(unit: UnitRef): JQuery[] {
  const journals = (JOURNALS_OF as Partial<Record<string, readonly JournalName[]>>)[unit.model];
  const makers = new Map<string, () => JQuery>([
    ['values', () => valuesPane(unit)],
    ['settings', () => settingsPane(unit)],
  ]);
  if (journals) makers.set('journals', () => journalsPane(unit, journals));
  if (unit.model === 'rs80') makers.set('oscillograms', () => oscillogramsPane(unit));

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
