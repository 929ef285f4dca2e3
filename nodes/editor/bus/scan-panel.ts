import { readScanRange } from '../../../src/diagnostics/config';
import type { ScanResult, ScanStep } from '../../admin/views';
import { element, setButton } from '../common/dom';
import { addInstanceRow, fieldsToSend, lineButton } from '../common/line-use';
import { formOf } from '../common/form-values';
import type { Instances } from '../common/instances';
import { failure, lineNotes, note, progressBar } from '../common/notices';
import type { EditorNode } from '../common/red';
import { Task } from '../common/task';
import { t } from '../common/text';
import { FoundList } from './found-list';

/** The part of the bus dialog that finds the devices on the line. */
export class ScanPanel {
  readonly #bus: EditorNode;
  readonly #from: JQuery;
  readonly #to: JQuery;
  readonly #panel: JQuery;
  readonly #button = lineButton('search', t('scan.start'), () => this.#toggle()).addClass(
    'substation-scan-button',
  );
  readonly #status = element('div').attr('aria-live', 'polite');
  readonly #task: Task;
  readonly #chosenInstances: () => Instances;
  #found: FoundList | undefined;

  constructor(bus: EditorNode) {
    const form = formOf(bus);
    const { from, to } = readScanRange({}, 1);
    this.#bus = bus;
    this.#from = form.find('#substation-scan-from').val(from);
    this.#to = form.find('#substation-scan-to').val(to).after(this.#button);
    this.#panel = form.find('.substation-scan').hide();
    this.#chosenInstances = addInstanceRow(bus, this.#to.closest('.form-row'));
    this.#task = new Task(this.#panel);
  }

  /** When the dialog is saved, by whichever button. */
  addFound(): void {
    this.#found?.addChosen();
  }

  #toggle(): void {
    if (!this.#task.isRunning) {
      this.#start();
      return;
    }
    this.#task.cancel();
    this.#end(note(t('scan.stopped')));
  }

  #start(): void {
    const [notes, bar, found] = [element('div'), progressBar(), new FoundList(this.#bus)];
    const position = element('div', 'substation-note');
    this.#status.detach().empty().append(bar.view, position);
    this.#panel.empty().append(notes, this.#status, found.view).show();
    this.#found = found;
    setButton(this.#button, 'stop', t('scan.stop'));

    const body = {
      bus: fieldsToSend(this.#bus, this.#chosenInstances()),
      from: this.#from.val(),
      to: this.#to.val(),
    };
    const onProgress = (step: ScanStep): void => {
      if ('line' in step) return void notes.append(lineNotes(step.line));
      bar.show(step.done, step.total);
      position.text(t('scan.position', step));
      // The form is long, and what is found would lie below the fold.
      if (found.show(step.found)) this.#panel[0]?.scrollIntoView({ block: 'nearest' });
    };
    this.#task.ask<ScanResult, ScanStep>(
      'scan',
      { body, onProgress },
      ({ length }) =>
        this.#end(length > 0 ? note(t('scan.done', { number: length }), 'check') : note(t('scan.nothing'))),
      (error) => this.#end(failure(error)),
    );
  }

  #end(outcome: JQuery): void {
    setButton(this.#button, 'search', t('scan.start'));
    this.#status.empty().append(outcome);
  }
}
