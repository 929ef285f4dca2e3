import { valueAt } from '../../../src/support/tree';
import { isRecord } from '../../../src/support/typed-values';
import type { SettingsView } from '../../admin/views';
import { button, element, smallButton } from '../common/dom';
import { formatValue } from '../common/format';
import { section, valueRow } from '../common/points-view';
import { saveFile } from '../common/save-file';
import { t } from '../common/text';
import { ReadingPane } from './reading-pane';
import { fileNameFor, routeOf, type UnitRef } from './unit-ref';

/** The settings as a tree to look at, and as the backup that `writeSettings` takes. */
export function settingsPane(unit: UnitRef): JQuery {
  const pane = new ReadingPane<SettingsView>();
  pane.read(`${routeOf(unit)}/settings`, (settings) => {
    const { backup } = settings;
    const tree = element('div', 'substation-tree').append(treeOf(settings, ''));
    const filter = element('input', 'substation-filter').attr({
      type: 'search',
      placeholder: t('settings.filter'),
      'aria-label': t('settings.filter'),
    });
    filter.on('input', () =>
      tree.empty().append(treeOf(settings, String(filter.val()).trim().toLowerCase())),
    );
    const save = button('download', 'JSON', () =>
      saveFile(fileNameFor(unit, 'settings', 'json'), `${JSON.stringify(backup, null, 2)}\n`),
    );
    pane.actions.append(filter, smallButton(save).attr('title', t('settings.save')));
    const { warning } = backup.backup;
    return warning ? [element('div', 'substation-warning', warning), tree] : tree;
  });
  return pane.view.addClass('substation-settings');
}

/** With a filter: only the settings that have it in their path or in a label on the way, unfolded. */
function treeOf({ backup, descriptions }: SettingsView, filter: string): JQuery {
  const root = element('div');
  const groups = new Map([['', { view: root, trail: '' }]]);
  for (const { path, label, unit } of descriptions) {
    // A name from a user's table may hold dots.
    const keys = Object.hasOwn(backup, path) ? [path] : path.split('.');
    const parent = groups.get(keys.slice(0, -1).join('.'));
    const trail = `${parent?.trail ?? ''} ${label}`.toLowerCase();
    const value = valueAt(backup, keys);
    if (isRecord(value)) {
      const view = section(label, filter !== '');
      groups.set(path, { view, trail });
      parent?.view.append(view);
    } else if (`${trail} ${path.toLowerCase()}`.includes(filter)) {
      parent?.view.append(valueRow(label, formatValue(value, unit)).attr({ title: path, 'data-path': path }));
    }
  }
  root.find('details').not(':has(.substation-row)').remove();
  return root;
}
