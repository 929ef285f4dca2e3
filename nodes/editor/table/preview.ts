import type { RowValue, RemarkView, RowView, TablePreview } from '../../admin/table-views';
import { shownMessage } from '../common/dialog-words';
import { element } from '../common/dom';
import { controlOf } from '../common/form-values';
import { failure, note } from '../common/notices';
import type { EditorNode } from '../common/red';
import { t } from '../common/text';
import { columnChoices, typeChoices } from './choices';
import { grid, gridRow, valueText, wordsText } from './grid';

const MOST_REMARKS = 200;

/** What the node makes of its table, and beside each row what the device holds. */
export class Preview {
  readonly view = element('div', 'substation-panel substation-preview');
  readonly #node: EditorNode;
  readonly #summary = element('div').attr('aria-live', 'polite');
  readonly #choices = element('div', 'substation-scroll');
  readonly #details = element('details', 'substation-table-choices');
  readonly #remarks = element('div');
  readonly #rows = element('div');
  #shown: TablePreview | undefined;

  constructor(node: EditorNode) {
    this.#node = node;
    this.#details.append(element('summary', '', t('preview.choices')), this.#choices);
    this.view.append(this.#summary, this.#details, this.#remarks, this.#rows);
  }

  /** What it shows is out of date, until the next notice or table. */
  markBusy(): void {
    this.view.attr('aria-busy', 'true');
  }

  /** In place of the table. */
  showNotice(notice: JQuery): void {
    this.view.removeAttr('aria-busy');
    this.#shown = undefined;
    this.#summary.empty().append(notice);
    this.#details.hide();
    this.#remarks.empty();
    this.#rows.empty();
  }

  show(preview: TablePreview): void {
    const { error, total, leftOut, warnings, columns, unknownTypes } = preview;
    this.view.removeAttr('aria-busy');
    this.#shown = preview;
    const counts = t('preview.counts', { total, leftOut: leftOut.length });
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
      columnChoices(columns, controlOf(this.#node, 'columns')),
    ]);
    this.#details.toggle(columns.length > 0);
    if (!isUsable) this.#details.prop('open', true);
    this.#remarks
      .empty()
      .append(remarkList(t('preview.warnings'), warnings), remarkList(t('preview.leftOut'), leftOut));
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
    offset === 0 ? '' : `${offset < 0 ? '−' : '+'} ${Math.abs(offset)}`,
    unit,
    row.severity && `· ${t(`severities.${row.severity}`)}`,
    row.isWritable ? `· ${t('preview.writable')}` : '',
  ];
  return [
    String(line),
    element('span', '', name).attr('title', label),
    `${registers} ${address}`,
    coding.filter(Boolean).join(' '),
  ];
}

function readingCells({ unit }: RowView, reading: RowValue | undefined): (string | JQuery)[] {
  if (!reading) return [];
  if (!reading.words) return [element('span', 'substation-refused', t('preview.refused')), ''];
  return [
    element('code', '', wordsText(reading.words)),
    element('strong', '', valueText(reading.value, unit)),
  ];
}

function remarkList(title: string, remarks: readonly RemarkView[]): JQuery {
  if (remarks.length === 0) return $();
  const items = remarks
    .slice(0, MOST_REMARKS)
    .map(({ line, text }) => element('li', '', `${t('preview.line')} ${line}: ${shownMessage(text)}`));
  if (remarks.length > MOST_REMARKS)
    items.push(element('li', '', t('preview.more', { number: remarks.length - MOST_REMARKS })));
  return element('div', 'substation-warning substation-remarks').append(
    element('strong', '', title),
    element('ul').append(items),
  );
}
