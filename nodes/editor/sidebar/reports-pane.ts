import type { PrintoutKind } from '../../admin/printouts';
import { element } from '../common/dom';
import { lineButton } from '../common/line-use';
import { t } from '../common/text';
import { openPrintout } from './print-dialog';
import type { UnitRef } from './unit-ref';

/** What can be printed about a unit. Nothing is read until it is asked for. */
export function reportsPane(unit: UnitRef): JQuery {
  const { hasFaultReport, hasAssumptions } = MODEL_FACTS[unit.model];
  const open = (kind: PrintoutKind, name: string, body?: object): void =>
    openPrintout(unit, kind, t(`reports.${name}`), body);
  const offer = (name: string, iconName: string, onClick: () => void): JQuery =>
    element('div', 'substation-offer').append(
      lineButton(iconName, t(`reports.${name}`), onClick),
      element('small', '', t(`reports.hints.${name}`)),
    );

  const picker = element('input').attr({ type: 'file', multiple: '', accept: '.json,.txt' }).hide();
  picker.on('change', () => {
    const files = [...((picker[0] as HTMLInputElement).files ?? [])];
    // So that the same file can be chosen again after it is mended.
    picker.val('');
    if (files.length > 0) open('settings', 'comparison', backupsOf(files));
  });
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

/** The server refuses more than 1 MB, and one more byte is enough to show it. */
const MOST_BYTES = 2 ** 20 + 1;

async function backupsOf(files: readonly File[]): Promise<object> {
  const backups = files.map(async (file) => {
    const bytes = new Uint8Array(await file.slice(0, MOST_BYTES).arrayBuffer());
    return { name: file.name, base64: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join('')) };
  });
  return { backups: await Promise.all(backups) };
}
