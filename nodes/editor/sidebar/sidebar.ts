import type { BusSummary } from '../../admin/views';
import { button, element, smallButton } from '../common/dom';
import { failure } from '../common/notices';
import { keepAsking, onShownOrHidden } from '../common/task';
import { t } from '../common/text';
import { BusList } from './bus-list';
import './sidebar.css';
import { UnitDetails } from './unit-details';

const TAB = 'substation';
const ACTION = 'substation:show-substation-tab';

export function addSidebar(): void {
  const details = new UnitDetails();
  const list = new BusList((unit) => details.show(unit));
  const trouble = element('div', 'substation-padded').hide();
  const addBus = button('plus', t('sidebar.addBus'), () =>
    RED.editor.editConfig('', 'substation-bus', '_ADD_'),
  );
  const content = element('div', 'substation-sidebar').append(
    element('div', 'red-ui-sidebar-header').append(smallButton(addBus).addClass('substation-add-bus')),
    trouble,
    list.view,
    details.view,
  );
  const refresh = keepAsking(
    content,
    'buses',
    (buses: BusSummary[]) => {
      trouble.hide();
      list.show(buses);
    },
    (error) => {
      trouble.empty().append(failure(error)).show();
      list.view.hide();
    },
  );
  RED.sidebar.addTab({
    id: TAB,
    label: t('sidebar.label'),
    name: t('sidebar.name'),
    iconClass: 'fa fa-bolt',
    content,
    action: ACTION,
    pinned: true,
    enableOnEdit: false,
    onchange: refresh,
  });
  // It is not kept up to date while out of sight.
  onShownOrHidden(content, (isShown) => (isShown ? refresh() : void list.view.hide()));
  RED.actions.add(ACTION, () => RED.sidebar.show(TAB), { label: t('sidebar.show') });
}

export function removeSidebar(): void {
  RED.sidebar.removeTab(TAB);
  RED.actions.remove(ACTION);
}
