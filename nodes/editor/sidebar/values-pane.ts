import type { LiveValues } from '../../admin/views';
import { element } from '../common/dom';
import { wallClock } from '../common/format';
import { failure, note } from '../common/notices';
import { PointsView } from '../common/points-view';
import { keepAsking } from '../common/task';
import { t } from '../common/text';
import { routeOf, type UnitRef } from './unit-ref';

/** The values of the unit's last poll. If that poll failed, no old values are shown. */
export function valuesPane(unit: UnitRef): JQuery {
  const [status, values] = [element('div', 'substation-padded'), new PointsView()];
  const pane = element('div', 'substation-pane substation-values').append(status, values.view);
  const showInstead = (reason: JQuery): void => {
    status.empty().append(reason);
    values.view.hide();
  };
  const show = ({ timestamp, error, points }: LiveValues): void => {
    if (timestamp === null) {
      showInstead(error ? failure(error) : note(t('values.none')));
      return;
    }
    status.empty().append(note(t('values.polledAt', { time: wallClock(timestamp) }), 'clock-o'));
    values.show(points);
    values.view.show();
  };
  const refresh = keepAsking(pane, routeOf(unit), show, (error) => showInstead(failure(error)));
  refresh();
  return pane;
}
