import { BYTE_ORDERS, type ByteOrder } from '../../../src/registers/byte-order';
import type { Alternative, TableReadings } from '../../admin/table-views';
import { element } from '../common/dom';
import { controlOf, formValue } from '../common/form-values';
import { note } from '../common/notices';
import type { EditorNode } from '../common/red';
import { t } from '../common/text';
import { grid, gridRow, valueText, wordsText } from './grid';

/** A few values in every addressing and byte order. A click on those that look right chooses both. */
export function alternativesView(
  node: EditorNode,
  { alternatives, hasWideRows }: TableReadings,
  onChosen: () => void,
): JQuery[] {
  const orders = hasWideRows ? BYTE_ORDERS : ([undefined] as const);
  const choice = ({ addressing, rows }: Alternative, order: ByteOrder | undefined): JQuery => {
    const isChosen =
      formValue(node, 'addressing') === addressing && (!order || formValue(node, 'byteOrder') === order);
    const lines = rows.map(({ values, unit }) => valueText(values[order ?? 'ABCD'], unit));
    return element('button', 'substation-alternative')
      .attr({
        type: 'button',
        'aria-pressed': String(isChosen),
        'data-choice': `${addressing} ${order ?? ''}`.trim(),
      })
      .append(lines.map((line) => element('div', '', line).attr('title', line)))
      .on('click', () => {
        controlOf(node, 'addressing').val(addressing).trigger('change');
        if (order) controlOf(node, 'byteOrder').val(order).trigger('change');
        onChosen();
      });
  };
  const rows = alternatives.flatMap((alternative) => [
    element('tr').append(
      element('th', 'substation-addressing', t(`choices.addressing.${alternative.addressing}`)).attr(
        'colspan',
        orders.length + 2,
      ),
    ),
    gridRow([...sourceCells(alternative), ...orders.map((order) => choice(alternative, order))]),
  ]);
  const headings = [
    t('roles.name'),
    t('preview.words'),
    ...orders.map((order) => order ?? t('preview.value')),
  ];
  return [note(t('readings.choose'), 'hand-pointer-o'), grid('substation-alternatives', headings, rows)];
}

function sourceCells({ rows }: Alternative): JQuery[] {
  const names = rows.map(({ name, registers, address }) =>
    element('div', '', name).attr('title', `${name}: ${registers} ${address}`),
  );
  const words = rows.map((row) =>
    row.words
      ? element('div').append(element('code', '', wordsText(row.words)))
      : element('div', 'substation-refused', t('preview.refused')),
  );
  return [element('div').append(names), element('div').append(words)];
}
