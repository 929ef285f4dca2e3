import { entriesOf } from '../../../src/support/properties';
import { flatten } from '../../../src/support/tree';
import { element } from '../common/dom';
import { controlOf, formOf, plainText } from '../common/form-values';
import type { EditableList, EditorNode } from '../common/red';
import { t } from '../common/text';

export interface PointName {
  readonly path: string;
  readonly label: string;
}

/** Undefined for a variable, or for text that is no object. */
function labelsIn(box: JQuery): [string, unknown][] | undefined {
  try {
    return flatten(Object.fromEntries(entriesOf('labels', box.val(), '')));
  } catch {
    return undefined;
  }
}

/**
 * Shows a row for each label, and copies edits to the hidden text box. The box is shown only if its value
 * cannot be shown as rows.
 */
export function showLabels(node: EditorNode, pointsOf: () => Promise<readonly PointName[]>): void {
  const box = controlOf(node, 'labels');
  const labels = labelsIn(box);
  const list = formOf(node).find('.substation-labels ol') as JQuery & EditableList;
  (labels ? box : list).closest('.form-row').hide();
  const update = (): void => {
    const rows = [...list.editableList('items')].map((row) =>
      ['select', 'input'].map((control) => plainText($(row).find(control).val()).trim()),
    );
    box.val(JSON.stringify(Object.fromEntries(rows.filter((row) => row.every(Boolean)))));
  };
  list.editableList({
    removable: true,
    height: 'auto',
    addButton: t('labels.add'),
    removeItem: update,
    addItem(row: JQuery, _index: number, { path = '', label = '' }: Partial<PointName>) {
      const select = element('select').attr('aria-label', t('labels.point')).append(new Option(path, path));
      const input = element('input').attr({
        type: 'text',
        'aria-label': t('labels.text'),
        placeholder: t('labels.text'),
      });
      row.append(select, input.val(label)).on('change input', update);
      // Without the list, the row still keeps its point.
      void pointsOf()
        .then((points) => {
          if (points.some((point) => point.path === path)) select.empty();
          select
            .append(points.map((point) => new Option(`${point.label} · ${point.path}`, point.path)))
            .val(path);
        })
        .catch(() => undefined);
    },
  });
  list.editableList('addItems', labels?.map(([path, label]) => ({ path, label: plainText(label) })) ?? []);
}

/** After `saveForm`. Labels that have changed are stored as an object. */
export function saveLabels(node: EditorNode): void {
  const box = controlOf(node, 'labels');
  const labels = box.length > 0 && labelsIn(box);
  if (!labels) return;
  Object.assign(node, { labels: Object.fromEntries(labels) });
  box.removeAttr('id');
}
