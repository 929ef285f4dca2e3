import type { PrintoutKind } from '../../admin/printouts';
import { element } from '../common/dom';
import { lineButton } from '../common/line-use';
import { t } from '../common/text';
import { backupPicker, toSend } from './backup-files';
import { openPrintout } from './print-dialog';
import { factsOf, type UnitRef } from './unit-ref';

/** What can be printed about a unit. Nothing is read until it is asked for. */
export function reportsPane(unit: UnitRef): JQuery {
  const { hasFaultReport, hasAssumptions } = factsOf(unit);
  const open = (kind: PrintoutKind, name: string, body?: object): void =>
    openPrintout(unit, kind, t(`reports.${name}`), body);
  const offer = (name: string, iconName: string, onClick: () => void): JQuery =>
    element('div', 'substation-offer').append(
      lineButton(iconName, t(`reports.${name}`), onClick),
      element('small', '', t(`reports.hints.${name}`)),
    );

  const picker = backupPicker((files) =>
    open(
      'settings',
      'comparison',
      Promise.all(files.map(toSend)).then((backups) => ({ backups })),
    ),
  ).prop('multiple', true);
  const identifying = element('input').attr('type', 'checkbox');
  const check = offer('check', 'stethoscope', () =>
    open('check', 'check', { identifying: identifying.is(':checked') }),
  ).append(element('label').append(identifying, element('span', '', t('reports.identifying'))));

  return element('div', 'substation-pane substation-reports').append(
    element('div', 'substation-result').append([
      ...(hasFaultReport ? [offer('fault', 'bolt', () => open('fault', 'fault'))] : []),
      offer('sheet', 'list-alt', () => open('settings', 'sheet')),
      offer('comparison', 'columns', () => picker.trigger('click')).append(picker),
      ...(hasAssumptions ? [check] : []),
    ]),
  );
}
