import type { RowValue, RowView, TablePreview } from '../../admin/table-views';
import { element, setButton, takingBothClicks } from '../common/dom';
import { controlOf } from '../common/form-values';
import { failure, note } from '../common/notices';
import type { EditorNode } from '../common/red';
import { t } from '../common/text';
import { columnChoices, typeChoices } from './choices';
import { grid, gridRow, valueText, wordsText } from './grid';
import { countLines, RemarkLists } from './remarks';

/** What the node makes of its table, and beside each row what the device holds. */
export class Preview {
  readonly view = element('div', 'substation-panel substation-preview');
  /** Stands by the table's text, since the preview may be out of sight. */
  readonly leftOutButton = takingBothClicks(element('button', 'red-ui-button substation-left-out-button'))
    .attr('type', 'button')
    .hide();
  readonly #node: EditorNode;
  readonly #summary = element('div').attr('aria-live', 'polite');
  readonly #choices = element('div', 'substation-scroll');
  readonly #details = element('details', 'substation-table-choices');
  readonly #remarks: RemarkLists;
  readonly #rows = element('div');
  #shown: TablePreview | undefined;

  constructor(node: EditorNode) {
    this.#node = node;
    this.#remarks = new RemarkLists(node);
    this.leftOutButton.on('click', () => {
      this.view[0]?.scrollIntoView();
      this.#remarks.view.find('li')[0]?.focus({ preventScroll: true });
    });
    this.#details.append(element('summary', '', t('preview.choices')), this.#choices);
    this.view.append(this.#summary, this.#remarks.view, this.#details, this.#rows);
  }

  /** What it shows is out of date, until the next notice or table. */
  markBusy(): void {
    this.view.attr('aria-busy', 'true');
    this.#remarks.markStale();
  }

  /** In place of the table. */
  showNotice(notice: JQuery): void {
    this.view.removeAttr('aria-busy');
    this.#shown = undefined;
    this.#summary.empty().append(notice);
    this.#details.hide();
    this.leftOutButton.hide();
    this.#remarks.show({ leftOut: [], warnings: [] });
    this.#rows.empty();
  }

  show(preview: TablePreview): void {
    const { error, total, leftOut, columns, unknownTypes } = preview;
    this.view.removeAttr('aria-busy');
    this.#shown = preview;
    const missing = countLines(leftOut);
    const counts = t('preview.counts', { total, leftOut: missing });
    setButton(this.leftOutButton, 'exclamation-triangle', t('preview.leftOutCount', { leftOut: missing }));
    this.leftOutButton.toggle(missing > 0);
    const isUsable = error === undefined && total > 0;
    this.#summary
      .empty()
      .append(
        isUsable
          ? note(counts, 'table')
          : failure({ brief: t('preview.unusable'), message: error ?? counts }),
      );

    this.#redrawChoices([
      typeChoices(unknownTypes, controlOf(this.#node, 'types')),
      columnChoices(columns, this.#node),
    ]);
    this.#details.toggle(columns.length > 0);
    // A remark's own buttons are the shorter way, but they cannot give a type name its scale.
    const hasButtons = unknownTypes.length === 0 && leftOut.some(({ choices }) => choices.length > 0);
    if (!isUsable && !hasButtons) this.#details.prop('open', true);
    this.#remarks.show(preview);
    this.showReadings([]);
  }

  showReadings(readings: readonly RowValue[]): void {
    const { rows = [], total = 0 } = this.#shown ?? {};
    const byLine = new Map(readings.map((reading) => [reading.line, reading]));
    const headings = [t('preview.line'), t('roles.name'), t('preview.place'), t('preview.coding')];
    if (readings.length > 0) headings.push(t('preview.words'), t('preview.value'));
    this.#rows.empty();
    if (rows.length === 0) return;
    const lines = rows.map((row) => gridRow([...cellsOf(row), ...readingCells(row, byLine.get(row.line))]));
    this.#rows.append(element('div', 'substation-scroll').append(grid('substation-rows', headings, lines)));
    if (total > rows.length) this.#rows.append(note(t('preview.more', { number: total - rows.length })));
  }

  /** Keeps the scroll position, the focus and typed text: the user may already be in the next field. */
  #redrawChoices(grids: readonly (JQuery | undefined)[]): void {
    const focused = this.#choices.find(':focus');
    const top = this.#choices.scrollTop() ?? 0;
    this.#choices.children().detach();
    this.#choices.append(grids.filter((one) => one !== undefined)).scrollTop(top);
    const successor = this.#choices
      .find(focused.is('input') ? 'input' : 'select')
      .filter((_, control) => control.getAttribute('aria-label') === focused.attr('aria-label'))
      .first();
    if (focused.is('input')) successor.val(String(focused.val()));
    successor.trigger('focus');
  }
}

function cellsOf(row: RowView): (string | JQuery)[] {
  const { line, name, label, registers, address, type, count, bits, order, step, offset, unit } = row;
  const coding = [
    type === 'text' ? `text[${count}]` : type,
    type !== 'text' && count > 1 ? order : '',
    bits ? `${t('preview.bit')} ${bits.first}${bits.count > 1 ? `–${bits.first + bits.count - 1}` : ''}` : '',
    step === 1 ? '' : `× ${step}`,
    row.exponentRow === undefined ? '' : `× 10^(${row.exponentRow})`,
    offset === 0 ? '' : `${offset < 0 ? '−' : '+'} ${Math.abs(offset)}`,
    unit,
    row.severity && `· ${t(`severities.${row.severity}`)}`,
    row.severity && row.normal && `(${t('preview.normal', { codes: row.normal.join(', ') })})`,
    row.isWritable ? `· ${t(row.isWriteOnly ? 'preview.writeOnly' : 'preview.writable')}` : '',
    row.isWritable && row.writeFunction && `(${t(`choices.writeFunction.${row.writeFunction}`)})`,
  ];
  return [
    String(line),
    element('span', '', name).attr('title', label),
    `${registers} ${address}`,
    coding.filter(Boolean).join(' '),
  ];
}

function readingCells({ unit, isWriteOnly }: RowView, reading: RowValue | undefined): (string | JQuery)[] {
  if (!reading || isWriteOnly) return [];
  if (!reading.words) return [element('span', 'substation-refused', t('preview.refused')), ''];
  return [
    element('code', '', wordsText(reading.words)),
    element('strong', '', valueText(reading.value, unit)),
  ];
}
