import type { DifferencesView, SettingsView, SettingView, WriteView } from '../../admin/views';
import { button, element } from '../common/dom';
import { wallClock } from '../common/format';
import { failure, note, waiting } from '../common/notices';
import { ask, mayChangeDevices, ServerError } from '../common/server';
import { Task } from '../common/task';
import { t } from '../common/text';
import { backupOf, saveBackup, toSend } from './backup-files';
import { openLargeDialog } from './large-dialog';
import { openPrintout } from './print-dialog';
import { changesBetween } from './settings-tree';
import { routeOf, titleOf, type UnitRef } from './unit-ref';

/** Milliseconds. A click that was meant for the button before must not land on Write. */
const TIME_TO_LOOK = 1000;

export interface Proposal {
  /** The edits, or the backup. */
  readonly body: object | Promise<object>;
  /** Of the backup. */
  readonly fileName?: string;
  /** The settings that the edits were made on. */
  readonly seen?: readonly SettingView[];
  /** After every attempt that may have changed the device. */
  readonly onWritten: (isWhole: boolean) => void;
}

/** Shows what would change in the device, and writes it if the user says so. */
export function openDifferences(unit: UnitRef, proposal: Proposal): void {
  const dialog = new DifferencesDialog(unit, proposal);
  const title = t(proposal.fileName === undefined ? 'differences.editTitle' : 'differences.restoreTitle');
  openLargeDialog(dialog.view, { title: `${title}: ${titleOf(unit)}`, width: 800 });
  dialog.compare();
}

class DifferencesDialog {
  readonly #body = element('div');
  /** It scrolls with the table, so that Write is reached only past the last difference. */
  readonly #footer = element('div', 'substation-write');
  readonly view = element('div', 'substation-differences').append(this.#body, this.#footer);
  readonly #task = new Task(this.view);
  readonly #unit: UnitRef;
  readonly #proposal: Proposal;
  #isBackingUp = false;

  constructor(unit: UnitRef, proposal: Proposal) {
    this.#unit = unit;
    this.#proposal = proposal;
    // Closing ends the backup, and the write that waited for it is never sent.
    this.view.on('remove', () => {
      if (this.#isBackingUp) this.#notify(note(t('differences.closed')), 'error');
    });
  }

  compare(): void {
    this.#body.empty().append(waiting(t('test.waiting')));
    this.#footer.empty();
    this.#task.ask<DifferencesView>(
      routeOf(this.#unit, 'settings/differences'),
      { body: this.#proposal.body },
      (result) => this.#show(result),
      (error) => void this.#body.empty().append(failure(error), this.#againButton()),
    );
  }

  #againButton(): JQuery {
    return button('refresh', t('differences.again'), () => this.compare());
  }

  #show(result: DifferencesView): void {
    const { fileName: name, seen = [] } = this.#proposal;
    const { differences, backupReadAt: time, dangers, warnings, notes, settings } = result;
    const source = t(time ? 'differences.datedFile' : 'differences.file', {
      time: wallClock(time ?? '').slice(0, 19),
    });
    const boxes = (texts: readonly string[], kind = ''): JQuery[] =>
      texts.map((text) => element('div', `substation-warning ${kind}`, text));
    this.#body
      .empty()
      .append([
        ...(name === undefined ? [] : [note(`${source} ${name}`, 'file-o')]),
        ...boxes(dangers, 'substation-danger'),
        ...changesBetween(seen, settings.descriptions, t('differences.changed')),
        ...boxes(warnings),
        ...notes.map((text) => note(text)),
        differences.length > 0 ? tableOf(result) : element('p', 'substation-success', t('differences.none')),
      ]);
    if (differences.length === 0) return;
    const obstacle = mayChangeDevices() ? result.obstacle : t('differences.forbidden');
    if (obstacle === undefined) this.#offerWrite(result);
    else this.#footer.append(failure({ brief: t('differences.notWritable'), message: obstacle }));
  }

  #offerWrite(result: DifferencesView): void {
    const [backUp, confirm] = [checkbox().prop('checked', true), checkbox()];
    const needsConfirming = result.dangers.length > 0;
    const write = button('upload', t('differences.write', { number: result.differences.length }), () => {
      this.#footer.empty().append(waiting(t('differences.writing')));
      const send = (): void => void this.#write(result, confirm.is(':checked'));
      if (backUp.is(':checked')) this.#backUp(send);
      else send();
    });
    let hasLooked = false;
    const enable = (): void =>
      void write.prop('disabled', !hasLooked || (needsConfirming && !confirm.is(':checked')));
    confirm.on('change', enable);
    enable();
    setTimeout(() => {
      hasLooked = true;
      enable();
    }, TIME_TO_LOOK);
    this.#footer.append(
      element('label').append(backUp, element('span', '', t('differences.backUp'))),
      needsConfirming
        ? element('label').append(confirm, element('strong', '', t('differences.confirm')))
        : [],
      write.addClass('primary'),
    );
  }

  /** It reads the device again, because the comparison may be minutes old. */
  #backUp(then: () => void): void {
    this.#isBackingUp = true;
    this.#task.ask<SettingsView>(
      routeOf(this.#unit, 'settings'),
      { body: {} },
      (settings) => {
        this.#isBackingUp = false;
        saveBackup(this.#unit, settings);
        then();
      },
      (error) => {
        this.#isBackingUp = false;
        this.#end([failure(error), note(t('differences.noBackup'))], this.#againButton());
      },
    );
  }

  /** Not a task: closing the dialog does not stop a write, and its outcome must still be told. */
  async #write({ id, settings }: DifferencesView, confirmed: boolean): Promise<void> {
    let isWhole = false;
    let report: JQuery;
    try {
      const body = { id, confirmed };
      const { outcomes, error } = await ask<WriteView>(routeOf(this.#unit, 'settings/write'), { body });
      this.#showOutcomes(outcomes);
      isWhole = !error;
      const done = Object.values(outcomes).includes('unverified')
        ? 'differences.unverified'
        : 'differences.written';
      report = error ? failure(new ServerError(error)) : element('div', 'substation-success', t(done));
    } catch (error) {
      const isUnanswered = error instanceof ServerError && error.isUnanswered;
      report = failure(isUnanswered ? { brief: error.brief, message: t('differences.unknown') } : error);
    }
    this.#proposal.onWritten(isWhole);
    if (this.view.is(':visible'))
      this.#end([report], isWhole ? this.#printButton(settings) : this.#againButton());
    else this.#notify(report, isWhole ? 'success' : 'error');
  }

  #notify(report: JQuery, type: 'success' | 'error'): void {
    RED.notify(element('div').append(element('strong', '', titleOf(this.#unit)), report), type);
  }

  #end(report: JQuery[], next: JQuery): void {
    // The second click of a double click on Write must not press it.
    setTimeout(() => next.prop('disabled', false), TIME_TO_LOOK);
    this.#footer.empty().append(report, next.prop('disabled', true));
  }

  #showOutcomes(outcomes: WriteView['outcomes']): void {
    this.#body.find('thead th').eq(1).text(t('differences.before'));
    for (const row of this.#body.find('tbody tr')) {
      const outcome = outcomes[row.dataset.path ?? ''] ?? 'uncertain';
      $(row)
        .attr('data-outcome', outcome)
        .children()
        .last()
        .text(t(`differences.outcomes.${outcome}`));
    }
  }

  #printButton(before: SettingsView): JQuery {
    return button('print', t('differences.print'), () => {
      const file = new File([backupOf(this.#unit, before).text], t('differences.before'));
      const body = toSend(file).then((backup) => ({ backups: [backup] }));
      openPrintout(this.#unit, 'settings', t('differences.print'), body);
    });
  }
}

const checkbox = (): JQuery => element('input').attr('type', 'checkbox');

function tableOf({ differences }: DifferencesView): JQuery {
  const headings = [t('differences.setting'), t('differences.from'), t('differences.to'), ''];
  const rows = differences.map(({ path, name, from, to, members = [], isRescaled }) =>
    element('tr')
      .attr('data-path', path)
      .append(
        element('td', '', name),
        element('td', '', from),
        element('td', '', to).append(members.map((text) => element('div', 'substation-member', text))),
        element('td', '', isRescaled ? t('differences.rescaled') : ''),
      ),
  );
  return element('table', 'substation-table').append(
    element('thead').append(element('tr').append(headings.map((text) => element('th', '', text)))),
    element('tbody').append(rows),
  );
}
