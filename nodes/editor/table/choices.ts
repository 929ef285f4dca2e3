// Where the user tells what the table does not: the roles of its columns, and the meaning of its type names.
import { columnChoices as meaningChoices } from '../../../src/models/table/decisions';
import { COLUMNS } from '../../../src/models/table/terms';
import type { ColumnView } from '../../admin/table-views';
import { element } from '../common/dom';
import { controlOf } from '../common/form-values';
import type { EditorNode } from '../common/red';
import { t } from '../common/text';
import { decide } from './decisions';
import { grid, gridRow } from './grid';
import { editEntries, entriesIn, isEditable } from './json-box';

const MOST_TYPES = 30;

export function columnChoices(columns: readonly ColumnView[], node: EditorNode): JQuery {
  const box = controlOf(node, 'columns');
  const rows = columns.map(({ heading, sample, roles }, index) => {
    const title = heading || String(index + 1);
    const [role = ''] = roles;
    const offered = [...new Set(['', ...COLUMNS, role])];
    const select = element('select')
      .attr('aria-label', title)
      .append(offered.map((one) => new Option(t(`roles.${one || 'none'}`), one)))
      .prop('disabled', !isEditable(box))
      .val(role);
    select.on('change', () => {
      // `columns` cannot name a role such as notes, so a decision takes it away.
      const [ignore] = meaningChoices({ heading, index }, ['']);
      if (ignore && select.val() === '' && !COLUMNS.some((one) => one === role)) decide(node, ignore.config);
      editEntries(box, (chosen) => {
        for (const former of COLUMNS) if (roles.includes(former)) chosen.set(former, 0);
        // A heading still holds when the columns are moved.
        const isUnique =
          /\D/.test(heading) && columns.filter((other) => other.heading === heading).length === 1;
        const wanted = COLUMNS.find((one) => one === select.val());
        if (wanted) chosen.set(wanted, isUnique ? heading : index + 1);
      });
    });
    return gridRow([title, sample.join(' · '), select]);
  });
  return grid('substation-columns', [t('preview.column'), t('preview.sample'), t('preview.role')], rows);
}

export function typeChoices(unknown: readonly string[], box: JQuery): JQuery | undefined {
  const given = entriesIn(box);
  const names = [...new Set([...given.keys(), ...unknown])].slice(0, MOST_TYPES);
  const rows = names.map((name) => {
    const meaning = given.get(name);
    const input = element('input')
      .attr({ type: 'text', placeholder: 'int16 * 0.1', 'aria-label': name })
      .prop('disabled', !isEditable(box))
      .val(typeof meaning === 'string' ? meaning : '');
    input.on('change', () => {
      const text = String(input.val()).trim();
      editEntries(box, (types) => (text === '' ? types.delete(name) : types.set(name, text)));
    });
    return gridRow([name, input]);
  });
  return rows.length > 0
    ? grid('substation-types', [t('preview.typeName'), t('preview.typeMeaning')], rows)
    : undefined;
}
