import type { SettingsView, SettingView } from '../../admin/views';
import { button, element, smallButton, saveButton } from '../common/dom';
import { note } from '../common/notices';
import { mayChangeDevices, mayUseLines } from '../common/server';
import { t } from '../common/text';
import { backupPicker, saveBackup, toSend } from './backup-files';
import { openDifferences } from './differences-dialog';
import { openPrintout } from './print-dialog';
import { ReadingPane } from './reading-pane';
import { changesBetween, isSame, SettingsTree, type Edits } from './settings-tree';
import './settings.css';
import { routeOf, type UnitRef } from './unit-ref';

interface Draft {
  readonly edits: Edits;
  /** The settings when the editing began. */
  readonly seen: readonly SettingView[];
}

/** By route. A look at another unit must not lose what was typed. */
const DRAFTS = new Map<string, Draft>();

/** The whole work on a device's settings: look, back up, edit, restore and print. */
export class SettingsPane {
  readonly view: JQuery;
  readonly #unit: UnitRef;
  readonly #pane: ReadingPane<SettingsView>;
  readonly #tree = new SettingsTree(() => this.#showEditing());
  readonly #changes = element('div');
  readonly #remarks = element('div');
  readonly #filter = element('input', 'substation-filter');
  readonly #editBar = element('div', 'substation-toolbar substation-edit-bar');
  readonly #count = element('span', 'substation-grow');
  readonly #edit = smallButton(button('pencil', t('settings.edit'), () => this.#beginEditing()));
  readonly #compare = smallButton(button('columns', t('settings.compare'), () => this.#compareEdits()));
  #settings: SettingsView | undefined;
  /** Changes that this pane has written are no news. */
  #hasWritten = false;

  constructor(unit: UnitRef) {
    this.#unit = unit;
    const pane = (this.#pane = new ReadingPane(unit, 'settings'));
    const picker = backupPicker(([file]) => this.#restore(file));
    const buttons = [
      saveButton(t('settings.backUp'), t('settings.save'), () =>
        pane.refresh((read) => saveBackup(unit, read)),
      ),
      this.#edit,
      smallButton(button('upload', t('settings.restore'), () => picker.trigger('click'))),
      smallButton(
        button('print', t('reports.print'), () => openPrintout(unit, 'settings', t('reports.sheet'))),
      ),
    ];
    for (const one of buttons) one.prop('disabled', !mayUseLines());
    this.#filter
      .attr({ type: 'search', placeholder: t('settings.filter'), 'aria-label': t('settings.filter') })
      .on('input', () => this.#showTree());
    pane.toolbar.append(buttons, picker, this.#filter);
    pane.content.append(this.#changes, this.#remarks, this.#tree.view);
    const discard = smallButton(button('times', t('settings.discard'), () => this.#endEditing()));
    this.#editBar.append(this.#count, discard, this.#compare.addClass('primary'));
    this.view = pane.view.addClass('substation-settings').append(this.#editBar);
    this.#showEditing();
    pane.read({ path: 'settings', show: (settings) => this.#show(settings) });
  }

  get #draft(): Draft | undefined {
    return DRAFTS.get(routeOf(this.#unit));
  }

  #show(settings: SettingsView): void {
    const [before, now] = [this.#settings?.descriptions, settings.descriptions];
    this.#settings = settings;
    this.#changes
      .empty()
      .append(before && !this.#hasWritten ? changesBetween(before, now, t('settings.changed')) : []);
    this.#hasWritten = false;
    this.#pane.toolbar.toggle(now.length > 0);
    // Drawing it again would take the focus from a control.
    if (!isSame(before, now)) this.#showTree();
    this.#showEditing();
  }

  #showTree(): void {
    this.#tree.show(this.#settings?.descriptions ?? [], String(this.#filter.val()), this.#draft?.edits);
  }

  #showEditing(): void {
    const [draft, settings] = [this.#draft, this.#settings];
    this.#editBar.toggle(draft !== undefined);
    this.#edit.prop('disabled', draft !== undefined || !settings);
    this.#compare.prop('disabled', !draft?.edits.size);
    this.#count.text(t('settings.edited', { number: draft?.edits.size ?? 0 }));
    const obstacle = mayChangeDevices() ? settings?.obstacle : t('differences.forbidden');
    const warnings = [settings?.backup.backup.warning && t('settings.byteOrder'), draft && obstacle].filter(
      Boolean,
    );
    this.#remarks.empty().append(warnings.map((text) => element('div', 'substation-warning', text)));
    if (settings?.descriptions.length === 0)
      this.#remarks.append(note(t('settings.none')).addClass('substation-padded'));
  }

  #beginEditing(): void {
    DRAFTS.set(routeOf(this.#unit), { edits: new Map(), seen: this.#settings?.descriptions ?? [] });
    this.#showTree();
    this.#showEditing();
  }

  #endEditing(): void {
    DRAFTS.delete(routeOf(this.#unit));
    this.#showTree();
    this.#showEditing();
  }

  #compareEdits(): void {
    const draft = this.#draft;
    if (!draft) return;
    openDifferences(this.#unit, {
      body: { edits: Object.fromEntries(draft.edits) },
      seen: draft.seen,
      onWritten: (isWhole) => this.#afterWrite(isWhole),
    });
  }

  #restore(file: File): void {
    openDifferences(this.#unit, {
      body: toSend(file).then((backup) => ({ backup })),
      fileName: file.name,
      onWritten: (isWhole) => this.#afterWrite(isWhole && !this.#draft?.edits.size),
    });
  }

  #afterWrite(endsEditing: boolean): void {
    if (endsEditing) this.#endEditing();
    this.#hasWritten = endsEditing;
    this.#pane.refresh();
  }
}
